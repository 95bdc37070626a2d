"""Small made-up files of band records: encounters as rows, text and cells, and MARK matrices."""

from tests.helpers.band_files import as_text, encounter_row

ROWS = [
    encounter_row(101),
    encounter_row(102, 1982, 1, age=4),
    encounter_row(103, 1981, 8, alive=True),
]
TEXT = as_text(ROWS)
GRID = [list(ROWS[0]), *(list(row.values()) for row in ROWS)]
MATRICES = """/* Two groups */
recovery matrix group=1;
10 06 02;
   12 07;
100 120;
RECOVERY MATRIX GROUP = 2;
20 03 01;
   00 00;
90 0;
"""
