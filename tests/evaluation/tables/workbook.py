"""A workbook with working habits. Run this to remake the copies that LibreOffice saves."""

import subprocess
import tempfile
from pathlib import Path

from openpyxl import Workbook

SAVED = Path(__file__).with_name("libreoffice")
SHEETS = {
    "formats": [
        ["lab", "value (bar)", "u"],
        ["A", 10.0, (0.5, '0.00" mbar"')],
        ["B", 20.0, (0.0001, "0.000%")],
        ["C", "=B2+B3", (0.02, '0.00"%"')],
        ["D", 40.0, (3000, '0.0," kPa"')],
    ],
    "merged": [
        ["Transfer standard 7", None, None, None, None],
        ["nominal", "direction", "lab", "Result (Pa)", None],
        ["kPa", None, None, None, None],
        [10, "up", "A", 1.5, 0.5],
        [None, None, "B", 2.5, 0.5],
        [None, "down", "A", 3.5, 0.5],
        [None, None, "B", 4.5, 0.5],
    ],
    "hidden": [
        ["lab", "value", "u"],
        ["A", 1, 1],
        ["B", 2, 1],
        ["C", 3, 1],
        ["Mean", "=AVERAGE(B2:B4)"],
    ],
    "error": [["lab", "value", "u"], ["A", 1, 1], ["B", "=1/0", 1]],
    "unused error": [["lab", "value", "u", "En"], ["A", 1, 1, "=1/0"], ["B", "=NA()", 1, "=0*1"]],
    "tiers": [
        ["reference (bar)", "U_reference (mbar)", "Indication (kPa)", None],
        [None, None, "M1", "M2"],
        [0, 1, 0, 0.1],
        [2, 1, 200.2, 200.3],
    ],
    "old": [["lab", "value", "u"], ["A", 9, 9]],
}
MERGED = {
    "merged": ["A1:E1", "B2:B3", "C2:C3", "A4:A7", "B4:B5", "B6:B7"],
    "tiers": ["A1:A2", "B1:B2", "C1:D1"],
}


def build():
    book = Workbook()
    book.remove(book.active)
    for name, rows in SHEETS.items():
        sheet = book.create_sheet(name)
        for r, row in enumerate(rows, 1):
            for c, cell in enumerate(row, 1):
                value, code = cell if isinstance(cell, tuple) else (cell, "General")
                sheet.cell(r, c, value).number_format = code
        for cells in MERGED.get(name, ()):
            sheet.merge_cells(cells)
    book["merged"]["E2"] = "u"
    book["hidden"].row_dimensions[3].hidden = True
    book["hidden"].column_dimensions["C"].hidden = True
    book["old"].sheet_state = "hidden"
    return book


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        build().save(source := Path(scratch, "working.xlsx"))
        profile = f"-env:UserInstallation={Path(scratch, 'profile').as_uri()}"
        for ending in ("xlsx", "xls", "ods"):
            options = ["--headless", "--convert-to", ending, "--outdir", SAVED]
            subprocess.run(["soffice", profile, *options, source], check=True)
