"""The manual's commands, and the notices that the wheel carries."""

import re
import runpy
import shutil
from importlib import metadata
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "excel" / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
NOT_IN_EVERY_SHELL = r"""\\$|&&|#|'|""|\$|[`^]|\*\.whl|%.*%|(?<!") [^\s"]*,"""
in_the_repository = pytest.mark.skipif(
    not (ROOT / "python").exists(), reason="reads files that are not copied to Windows"
)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: f"{page.parent.name}/{page.name}"[-24:])
def test_users_commands_can_be_pasted_into_cmd_and_powershell(page):
    text = page.read_text(encoding="utf-8")
    blocks = re.findall(r"```(?:sh|console)\n(.*?)```", text, re.DOTALL)
    lines = [line for block in blocks for line in block.splitlines()]
    lines += re.findall(r"`((?:breakqty |pip |--)[^`]*)`", text)
    commands = [line for line in lines if line.startswith(("breakqty", "pip ", "--"))]
    assert [line for line in commands if re.search(NOT_IN_EVERY_SHELL, line)] == []


def test_the_package_carries_its_licence_and_notices():
    installed = metadata.distribution("breakqty")
    assert installed.metadata["License-Expression"] == "MIT"
    assert "The breakqty authors" in installed.read_text("licenses/LICENSE")
    assert "rustfft" in installed.read_text("licenses/NOTICES.txt")


@pytest.mark.skipif(not shutil.which("cargo"), reason="asks cargo which crates are linked")
def test_the_notices_are_those_of_the_locked_crates():
    current = runpy.run_path(ROOT / "scripts" / "notices.py")["notices"]()
    assert (ROOT / "NOTICES.txt").read_text(encoding="utf-8") == current


@in_the_repository
def test_a_release_is_published_only_by_pushing_a_tag():
    workflow = (ROOT / ".github" / "workflows" / "release.yml").read_text(encoding="utf-8")
    condition = re.search(r"\n  release:\n    if: (.*)", workflow)[1]
    assert set(condition.split(" && ")) == {
        "github.event_name == 'push'",
        "github.ref_type == 'tag'",
    }


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@in_the_repository
def test_every_link_leads_somewhere():
    broken = []
    for page in PAGES:
        for link in re.findall(r"\]\((?!http)([^)\s]+)\)", page.read_text(encoding="utf-8")):
            path, _, anchor = link.partition("#")
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {link}")
    assert broken == []


def test_the_planners_pages_stay_short():
    pages = list(ROOT.glob("docs/planner/*.md"))
    assert pages and sum(len(x.read_text(encoding="utf-8").split()) for x in pages) <= 5000
