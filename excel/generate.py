"""Renews the example workbook and the function reference: `python excel/generate.py`."""

from pathlib import Path

from breakqty.excel._addin import example, reference

ROOT = Path(__file__).resolve().parents[1]

if __name__ == "__main__":
    example.write(ROOT / "excel" / "example.xlsx")
    (ROOT / "docs" / "reference" / "excel-functions.md").write_text(
        reference.page(), encoding="utf-8"
    )
