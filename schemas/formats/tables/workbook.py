"""The sheets of an .xlsx workbook, with each cell as Excel shows it."""

import zipfile
import zlib
from datetime import date, datetime, time
from xml.parsers import expat

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from schemas import limits
from schemas.faults import BadInput, InputFault
from schemas.formats.reading import File, Reading
from schemas.formats.tables.grid import Cell, Grid, Unreadable, cleaned
from schemas.formats.tables.workbook_survey import Refused, SheetSurvey, Survey

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DAMAGE = (
    *(CalamineError, zipfile.BadZipFile, zlib.error, expat.ExpatError),
    *(EOFError, LookupError, OSError, OverflowError, RuntimeError, StopIteration, ValueError),
)


def is_workbook(file: File) -> bool:
    return file.content.startswith((_ZIP, _OLD_OFFICE))


def workbook_grids(file: File, reading: Reading) -> list[Grid]:
    if file.content.startswith(_OLD_OFFICE):
        raise BadInput([InputFault(file.name, "is an old .xls workbook, or has a password; save it as plain .xlsx")])
    try:
        return _grids(file, reading)
    except Refused as refusal:
        place = f"{file.name}, sheet {refusal.sheet!r}" if refusal.sheet else file.name
        raise BadInput([InputFault(place, str(refusal))]) from None
    except BaseException as error:
        # A panic in calamine's Rust is no Exception, and its class cannot be imported.
        if isinstance(error, BadInput) or not (isinstance(error, _DAMAGE) or type(error).__name__ == "PanicException"):
            raise
        raise BadInput([InputFault(file.name, "is damaged; open it in a spreadsheet and save it again")]) from None


def _grids(file: File, reading: Reading) -> list[Grid]:
    survey, grids = Survey(file.content), []
    with CalamineWorkbook.from_filelike(survey.repacked()) as workbook:
        for sheet in workbook.sheets_metadata:
            grid = Grid(file.name, sheet.name, [], is_sheet=True)
            if sheet.visible != SheetVisibleEnum.Visible and not reading.override("sheet", sheet.name):
                reading.note(grid.place(), "is hidden, and was not used")
            elif sheet.typ == SheetTypeEnum.WorkSheet:
                grid.rows = _rows(workbook.get_sheet_by_name(sheet.name), survey.sheets[sheet.name])
                grids.append(grid)
    return grids


def _rows(sheet: CalamineSheet, survey: SheetSurvey) -> list[list[Cell]]:
    rows: list[list[Cell]] = [
        [cleaned(cell) if isinstance(cell, str) else float(cell) if type(cell) is int else cell for cell in row]
        for row in sheet.to_python(skip_empty_area=False)
    ]

    def cell_at(row: int, column: int) -> Cell | None:
        return rows[row][column] if 0 <= row < len(rows) and 0 <= column < len(rows[row]) else None

    for (row, column), digits in survey.digits.items():
        if isinstance(number := cell_at(row, column), float) and number.is_integer():
            rows[row][column] = f"{int(number):0{digits}}"
    for row, column in survey.timed:
        if type(day := cell_at(row, column)) is date:
            rows[row][column] = datetime.combine(day, time())
    for (row, column), error in survey.errors.items():
        if cell_at(row, column) is not None:
            rows[row][column] = Unreadable(error)
    # A cell that is merged downwards holds for each of its rows.
    steps = 0
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or []:
        below = range(top + 1, min(bottom + 1, len(rows)))
        if (steps := steps + len(below)) > limits.MAX_CELLS:
            raise Refused("has merged cells that overlap", sheet.name)
        for row in below:
            if cell_at(row, column) == "" and any(rows[row]):
                rows[row][column] = rows[top][column]
    return rows
