import pytest
from breakqty.excel import _addin
from oletools.olevba import VBA_Parser


@pytest.fixture(scope="session")
def addin(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "breakqty.xlam"
    path.write_bytes(_addin.build())
    return path


@pytest.fixture(scope="session")
def vba(addin):
    """Each module's code, as olevba reads it back from the built add-in."""
    macros = VBA_Parser(str(addin)).extract_macros()
    return {name.split(".")[0]: code.replace("\r\n", "\n") for _, _, name, code in macros}
