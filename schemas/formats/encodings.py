"""Text from bytes, in whatever encoding a person's program saved it."""

import codecs
import json
import re

from schemas.faults import BadInput, InputFault, shown
from schemas.formats.reading import File, Reading

_MARKS = codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE
_CODE_PAGES = ["cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1257", "cp932", "gbk"]
_SAMPLE_BYTES = 2**20
# What other code pages turn into when they are read as Western: runs of accents, and signs inside words.
_NOT_WESTERN = re.compile(
    r"[\xc0-\xff]{3}|[^\W\d][\xa1-\xa9\xac\xaf\xb3\xb9\xbc-\xbf][^\W\d]|[\xa3\xa5\xaf][^\W\d]|\ufffd"
)
_BINARY = re.compile("[\x00-\x08\x0e-\x19]")


def text_of(file: File, reading: Reading) -> str:
    raw = file.content
    is_marked = raw.startswith(_MARKS)
    chosen = None if is_marked else reading.options.get("encoding")
    encoding = chosen or json.detect_encoding(raw)
    try:
        text = raw.decode(encoding)
    except LookupError:
        raise BadInput([InputFault("--set encoding", f"{shown(encoding)} is not an encoding such as cp1252")]) from None
    except ValueError as error:
        # UTF-8 with a stray byte is damaged, and no code page would read it rightly.
        if chosen or encoding != "utf-8" or (not raw.decode(errors="ignore").isascii() and _is_mostly_utf8(raw)):
            line = raw.count(b"\n", 0, getattr(error, "start", 0)) + 1
            cause = f"is not {encoding.upper()}; save the file as UTF-8, or give --set encoding=NAME"
            raise BadInput([InputFault(f"{file.name}, line {line}", cause)]) from None
        text = _in_a_code_page(file, reading)
    if _BINARY.search(text):
        raise BadInput([InputFault(file.name, "is neither text nor an .xlsx workbook")])
    # Ctrl-Z ends the files of some old Windows programs.
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _is_mostly_utf8(raw: bytes) -> bool:
    text = raw.decode(errors="replace")
    return 2 * text.count("\ufffd") <= len(text) - len(text.encode("ascii", "ignore"))


def _in_a_code_page(file: File, reading: Reading) -> str:
    """Nothing in a file says which, so the user is shown a word as it was read."""
    encoding: str | None = "cp1252"
    text = file.content.decode("cp1252", "replace")
    if _BINARY.search(text):
        return text
    if _NOT_WESTERN.search(text):
        encoding = _likeliest_code_page(file.content)
        text = file.content.decode(encoding or "cp1252", "replace")
    if first := re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text):
        line = text.count("\n", 0, first.start()) + 1
        place = f"{file.name}, line {line}"
        if encoding is None or "\ufffd" in text:
            cause = f"the code page of {shown(first[0])} is unclear: give --set encoding=NAME, or save it as UTF-8"
            raise BadInput([InputFault(place, cause)])
        reading.note(place, f"read as {encoding}, which gives {shown(first[0])}; --set encoding=NAME chooses another")
    return text


def _likeliest_code_page(raw: bytes) -> str | None:
    from charset_normalizer import from_bytes

    cells = [cell for cell in re.split(rb'[\n\r\t,;"]', raw[:_SAMPLE_BYTES]) if not cell.isascii()]
    best = from_bytes(b" ".join(cells), cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else None
