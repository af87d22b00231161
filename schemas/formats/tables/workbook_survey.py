"""A look through an .xlsx file before calamine opens it.

Calamine lays a sheet out in memory up to its last cell, and a failed allocation there ends the process. It also reads
error cells as empty and drops number formats. So the sizes, the errors and the formats are taken here.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from xml.parsers import expat

from schemas import limits
from schemas.formats.tables.grid import column_name

_REFERENCE = re.compile(r"([A-Za-z]{1,3})([0-9]{1,7})")
_DATE_AND_TIME_FORMAT = "22"
_MOST_PARTS, _DEEPEST_XML, _MOST_SHEETS = 5_000, 40, 200

Attributes = dict[str, str]
Position = tuple[int, int]


class Refused(Exception):
    def __init__(self, cause: str, sheet: str | None = None) -> None:
        super().__init__(cause)
        self.sheet = sheet


@dataclass
class SheetSurvey:
    errors: dict[Position, str] = field(default_factory=dict)
    digits: dict[Position, int] = field(default_factory=dict)
    """For numbers that are shown with leading zeros."""
    timed: set[Position] = field(default_factory=set)
    """Dates that are shown with a time, so that midnight is meant as such."""


class Survey:
    def __init__(self, content: bytes) -> None:
        self.sheets: dict[str, SheetSurvey] = {}
        self._archive = zipfile.ZipFile(io.BytesIO(content))
        self._parts = {part.filename.replace("\\", "/").lower(): part for part in self._archive.infolist()}
        self._checked: dict[str, bytes] = {}
        self._bytes = self._cells = self._characters = 0
        if len(self._parts) > _MOST_PARTS:
            raise Refused(f"has more than {_MOST_PARTS:,} parts")
        if "xl/workbook.xml" not in self._parts:
            raise Refused("is not an .xlsx workbook; save it as one, or as CSV")
        self._read("_rels/.rels")
        self._formats, self._text_lengths = self._number_formats(), self._shared_text_lengths()
        targets = {each["Id"]: each["Target"] for each in self._elements("xl/_rels/workbook.xml.rels", "Relationship")}
        sheets = self._elements("xl/workbook.xml", "sheet")
        if len(sheets) > _MOST_SHEETS:
            raise Refused(f"has more than {_MOST_SHEETS} sheets")
        for sheet in sheets:
            target = targets[next(value for name, value in sheet.items() if name.endswith(":id"))]
            path = posixpath.normpath(posixpath.join("/" if target.startswith("xl/") else "/xl", target)).lstrip("/")
            self.sheets[sheet["name"]] = self._sheet(sheet["name"], path)

    def repacked(self) -> io.BytesIO:
        """Only the bytes that were surveyed, as a part may unpack to more than it declares."""
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            while self._checked:
                archive.writestr(*self._checked.popitem())
        packed.seek(0)
        return packed

    def _read(self, path: str) -> bytes:
        if (part := self._parts.get(path.lower())) is None:
            return b""
        self._bytes += part.file_size
        if self._bytes > limits.MAX_UNPACKED_BYTES:
            raise Refused(f"unpacks to more than the limit of {limits.MAX_UNPACKED_BYTES // 2**20} MiB")
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise Refused("is packed in a way that Excel does not use")
        with self._archive.open(part) as stream:
            self._checked[path] = stream.read(part.file_size)
        return self._checked[path]

    def _walk(
        self, path: str, start: Callable[[str, Attributes], None], text: Callable[[str], None] | None = None
    ) -> None:
        depth = elements = 0

        def opened(name: str, attributes: Attributes) -> None:
            nonlocal depth, elements
            depth, elements = depth + 1, elements + 1
            if depth > _DEEPEST_XML or elements > 2 * limits.MAX_CELLS:
                raise Refused("holds XML that is too long or nested too deeply")
            start(name.rpartition(":")[2], attributes)

        def closed(_: str) -> None:
            nonlocal depth
            depth -= 1

        def declared(*_: object) -> None:
            raise Refused("holds an XML document type, which no spreadsheet writes")

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = opened, closed
        parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = text, declared
        if content := self._read(path):
            parser.Parse(content, True)

    def _elements(self, path: str, *wanted: str) -> list[Attributes]:
        found: list[Attributes] = []

        def start(name: str, attributes: Attributes) -> None:
            if name in wanted:
                found.append(attributes | {"": name})
            if len(found) > limits.MAX_ROWS:
                raise Refused(f"has more than {limits.MAX_ROWS:,} styles or sheets")

        self._walk(path, start)
        return found

    def _number_formats(self) -> dict[str, str]:
        """By the style's number, those that show leading zeros or a time of day."""
        codes, styles, is_for_cells = {_DATE_AND_TIME_FORMAT: "d h"}, [], False
        for element in self._elements("xl/styles.xml", "numFmt", "cellXfs", "xf"):
            is_for_cells |= element[""] == "cellXfs"
            if element[""] == "numFmt" and not is_for_cells:
                codes[element["numFmtId"]] = element["formatCode"][:100].lower()
            elif element[""] == "xf" and is_for_cells:
                styles.append(codes.get(element.get("numFmtId", ""), ""))
        return {str(i): code for i, code in enumerate(styles) if re.fullmatch("00+|.*d.*h.*", code)}

    def _shared_text_lengths(self) -> list[int]:
        lengths = [0]

        def start(name: str, attributes: Attributes) -> None:
            if name == "si":
                lengths.append(0)
            elif name == "sst" and int(attributes.get("uniqueCount", 0)) > limits.MAX_CELLS:
                raise Refused(f"declares more than {limits.MAX_CELLS:,} texts")

        def text(characters: str) -> None:
            lengths[-1] += len(characters)

        self._walk("xl/sharedStrings.xml", start, text)
        return lengths[1:]

    def _sheet(self, sheet: str, path: str) -> SheetSurvey:
        survey = SheetSurvey()
        row = column = -1
        height = width = 0
        kind = style = inside = ""

        def start(name: str, attributes: Attributes) -> None:
            nonlocal row, column, height, width, kind, style, inside
            inside = name
            if name == "c":
                kind, style = attributes.get("t", "n"), attributes.get("s", "")
                row, column = _position(attributes["r"]) if "r" in attributes else (row, column + 1)
            elif name == "row":
                row, column = int(attributes.get("r", row + 2)) - 1, -1
            elif name == "f" and kind != "str":
                survey.errors[row, column] = "a formula that was never calculated"
            elif name in ("v", "is") and (row >= height or column >= width):
                height, width = max(height, row + 1), max(width, column + 1)
                if height > limits.MAX_ROWS or self._cells + height * width > limits.MAX_CELLS:
                    most = f"{limits.MAX_ROWS:,} rows in a sheet and {limits.MAX_CELLS:,} cells in all"
                    cell = f"{column_name(column)}{row + 1}"
                    raise Refused(f"reaches to the cell {cell}; the limit is {most}. Clear any stray cell", sheet)

        def text(value: str) -> None:
            if inside != "v" or value.isspace():
                return
            survey.errors.pop((row, column), None)
            if kind == "s":
                self._characters += self._text_lengths[int(value)]
                if self._characters > limits.MAX_UNPACKED_BYTES:
                    raise Refused(f"repeats texts to more than {limits.MAX_UNPACKED_BYTES // 2**20} MiB", sheet)
            elif kind == "e":
                survey.errors[row, column] = f"the error {value[:20]}"
            elif code := self._formats.get(style):
                if code.startswith("00"):
                    survey.digits[row, column] = len(code)
                else:
                    survey.timed.add((row, column))

        self._walk(path, start, text)
        self._cells += height * width
        return survey


def _position(reference: str) -> Position:
    if not (found := _REFERENCE.fullmatch(reference)):
        raise ValueError(reference)
    column = 0
    for letter in found[1].upper():
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(found[2]) - 1, column - 1
