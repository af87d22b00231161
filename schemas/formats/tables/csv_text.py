"""Text with commas, semicolons, tabs or bars between its cells."""

import csv
import io
import re
from collections import Counter
from contextlib import suppress
from itertools import islice

from schemas import limits
from schemas.faults import BadInput, InputFault
from schemas.formats.encodings import text_of
from schemas.formats.reading import File, Reading
from schemas.formats.tables.grid import Cell, Grid, cleaned

_DELIMITERS = "\t;|,"
_SAMPLE_CHARACTERS, _SAMPLE_ROWS = 200_000, 60
# The ways to make Excel keep leading zeros: ="007" and '007.
_KEPT_AS_TEXT = re.compile(r"=\"(.*)\"|'([0-9=+@-].*)")


def csv_grid(file: File, reading: Reading) -> Grid:
    text = text_of(file, reading)
    declared = re.match(r'"?sep=(.)"?[,;\t]*(?=\n)', text, re.IGNORECASE)
    text = text[declared.end() :] if declared else text
    delimiter = declared[1] if declared and declared[1] in _DELIMITERS else _delimiter(text[:_SAMPLE_CHARACTERS])
    if text.count(delimiter) > limits.MAX_CELLS:
        raise BadInput([InputFault(file.name, f"has more than {limits.MAX_CELLS:,} cells")])
    grid = Grid(file.name, file.stem, [], delimiter=delimiter)
    # Spaces after a closing quote are harmless, and the only thing that `strict` should let pass.
    text = re.sub(f'(?<=[^"{re.escape(delimiter)} ])" +(?={re.escape(delimiter)}|\n)', '"', text)
    try:
        for row in csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True):
            if len(grid.rows) >= limits.MAX_ROWS:
                raise BadInput([InputFault(file.name, f"has more than {limits.MAX_ROWS:,} rows")])
            grid.rows.append([_cell(each) for each in row])
    except csv.Error as error:
        cause = f"has a quote that is not closed where its cell ends, or too long a cell ({error})"
        raise BadInput([InputFault(grid.place(len(grid.rows)), cause)]) from None
    return grid


def _cell(text: str) -> Cell:
    text = cleaned(text)
    kept = text[:1] in "='" and _KEPT_AS_TEXT.fullmatch(text)
    return (kept[1] or kept[2] or "") if kept else text


def _delimiter(sample: str) -> str:
    """The one that gives the most rows of one width. A tie goes against the comma, which decimals also hold."""

    def regularity(delimiter: str) -> float:
        widths: Counter[int] = Counter()
        with suppress(csv.Error):
            rows = filter(any, csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True))
            widths.update(len(row) for row in islice(rows, _SAMPLE_ROWS) if len(row) > 1)
        # Rows of other widths count for something, as a triangle has no two alike.
        return max(widths.values(), default=0) + widths.total()

    best = max(_DELIMITERS, key=regularity)
    return best if regularity(best) else ","
