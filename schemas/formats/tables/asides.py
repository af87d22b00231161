"""What stands among a table's rows and is not one of them: totals, remarks, and the header of another table."""

import re
from collections.abc import Sequence

from schemas.formats.tables.grid import Cell, Grid
from schemas.formats.tables.headings import SPELLINGS, keys_of

_COUNTED = "loads|orders|trailers|tractors|trucks|vans|vehicles|drivers|stops|stores|sites|terminals|customers|jobs"
# `Total Wine` is a customer, and `Chicago Total` is how Excel labels a subtotal.
_TOTAL = re.compile(
    rf"((.{{1,60}} |sub-?)?totals?( ({_COUNTED}|weight|miles|km|for .+))?|sum|summe|gesamt|totaal|totale):?",
    re.IGNORECASE,
)
_FOOTNOTE = re.compile(
    rf"\*|(notes?|nb|source|remarks?|totals?) ?:|\d+ ({_COUNTED})\b( in all| total)?$", re.IGNORECASE
)
_WORDS_OF_A_SENTENCE = 4
_HEADINGS = {key for fields in SPELLINGS.values() for keys in fields.values() for key in keys}
_FEWEST_HEADINGS = 3


def is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_TOTAL.fullmatch(cell))


def is_row_of_totals(filled: Sequence[Cell]) -> bool:
    return is_total(filled[0]) and not any(isinstance(cell, str) and re.match(r"[^\W\d]", cell) for cell in filled[1:])


def is_remark(row: Sequence[Cell]) -> bool:
    return isinstance(row[0], str) and row[0].startswith("# ")


def footnotes(grid: Grid, body: Sequence[int], header: Sequence[Cell]) -> set[int]:
    """Texts alone in their rows: marked as notes, or set apart from fuller rows as a sentence or a part's title."""
    alone = {i: cells[0] for i in body if len(cells := _filled(grid.rows[i])) == 1 and isinstance(cells[0], str)}
    first_full = next((i for i in body if i not in alone), min(body, default=0))
    found: set[int] = set()
    for i, text in alone.items():
        is_apart = i > first_full and (i - 1 in found or not _filled(grid.rows[i - 1]))
        is_sentence = len(text.split()) >= _WORDS_OF_A_SENTENCE and not re.search(r"\d{5}$", text)
        is_title = text.endswith(":") or header in grid.rows[i + 1 : i + 2]
        if _FOOTNOTE.match(text) or (is_apart and (is_sentence or is_title or i - 1 in found)):
            found.add(i)
    return found


def second_header(grid: Grid) -> int | None:
    """The row of other headings than the first, below an empty row and perhaps a title."""
    first, is_apart, previous = None, False, -1
    for i in grid.filled:
        cells = _filled(grid.rows[i])
        is_apart, previous = is_apart or i > previous + 1, i
        if len(cells) == 1:
            continue
        if (first is None or is_apart) and _are_headings(cells):
            if first is None:
                first = i
            elif cells != _filled(grid.rows[first]) and grid.filled.index(i) > grid.filled.index(first) + 1:
                return i
        is_apart = False
    return None


def _are_headings(cells: Sequence[Cell]) -> bool:
    texts = [cell for cell in cells if isinstance(cell, str)]
    return len(texts) == len(cells) and sum(not _HEADINGS.isdisjoint(keys_of(t)) for t in texts) >= _FEWEST_HEADINGS


def _filled(row: Sequence[Cell]) -> list[Cell]:
    return [cell for cell in row if cell != ""]
