"""Small files that would fill the memory are refused, by a process that has little of it."""

import io
import json
import subprocess
import sys
import zipfile

from tests.workbooks import workbook

SHEET = "xl/worksheets/sheet1.xml"
READER = """
import json, pathlib, resource, sys
from schemas.formats.fleet_file import fleet_from_files
from schemas.formats.reading import BadFiles, File, Reading
resource.setrlimit(resource.RLIMIT_AS, (500 * 2**20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
causes = {}
for path in pathlib.Path(sys.argv[1]).iterdir():
    try:
        fleet_from_files([File(path.name, path.read_bytes())], Reading({"timezone": "UTC"}))
    except BadFiles as error:
        causes[path.name] = error.faults[0].cause
print(json.dumps(causes))
"""


def altered(changes, declared_size=None):
    """A small workbook in which text is replaced in some parts."""
    content = io.BytesIO()
    source = zipfile.ZipFile(io.BytesIO(workbook(Sites=[["Site", "X", "Y"], ["HUB", 0, 0]])))
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name in source.namelist():
            archive.writestr(name, source.read(name).replace(*changes.get(name, (b"", b""))))
        if declared_size:
            archive.getinfo(SHEET).file_size = declared_size
    return content.getvalue()


def many_loads():
    sites = [f"S{n}" for n in range(700)]
    return "\n".join([",".join(["Loads", *sites]), *(",".join([site, *"1" * len(sites)]) for site in sites)]).encode()


def with_rows(rows):
    return {SHEET: (b"</sheetData>", rows + b"</sheetData>")}


def test_each_is_refused_under_a_memory_cap(tmp_path):
    texts = "xl/sharedStrings.xml"
    padded = with_rows(b" " * 70 * 2**20)
    aliases = "".join(f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 9)}]\n" for n in range(12))
    cases = {
        "large.xlsx": (altered(padded), "unpacks to more than the limit of 64 MiB"),
        "gigabytes.xlsx": (altered({}, declared_size=3 * 2**30), "unpacks to more than the limit of 64 MiB"),
        "understated.xlsx": (altered(padded, declared_size=900), "is damaged"),
        "far.xlsx": (altered(with_rows(b'<row><c r="XFD1048576"><v>1</v></c></row>')), "the cell XFD1048576"),
        "wide.xlsx": (altered(with_rows(b'<row r="90000"><c r="XFD90000"><v>1</v></c></row>')), "the cell XFD90000"),
        "unnumbered.xlsx": (altered(with_rows(b'<row r="1000000"><c><v>1</v></c></row>')), "the cell A1000000"),
        "repeated.xlsx": (
            altered({texts: (b"Site", b"x" * 2**20)} | with_rows(b'<row><c t="s"><v>0</v></c></row>' * 5000)),
            "repeats texts to more than 64 MiB",
        ),
        "count.xlsx": (altered({texts: (b'uniqueCount="', b'uniqueCount="99999999')}), "declares more than"),
        "deep.xlsx": (altered(with_rows(b"<a>" * 100_000)), "nested too deeply"),
        "entities.xlsx": (altered({SHEET: (b"<worksheet", b"<!DOCTYPE a []><worksheet")}), "an XML document type"),
        "aliases.yaml": (f"a0: &a0 [x]\n{aliases}".encode(), "counting what its aliases repeat"),
        "long.yaml": (b"a: &a " + b"x" * 2**20 + b"\nb: [" + b"*a," * 9000 + b"]", "counting what its aliases repeat"),
        "deep.yaml": (b"[" * 2**20, "nest"),
        "indented.yaml": (b"".join(b" " * n + b"a:\n" for n in range(99)), "is nested more than 20 deep"),
        "chain.yaml": (
            b"a0: &a0 x\n" + b"".join(b"a%d: &a%d [*a%d]\n" % (n + 1, n + 1, n) for n in range(900)),
            "deep",
        ),
        "deep.json": (b"[" * 2**20, "is nested too deeply"),
        "commas.csv": (b"," * 2**24, "has more than 2,500,000 cells"),
        "loads.csv": (many_loads(), "is past the limit of 20,000 orders"),
        "lines.csv": (b"\n" * 2**24, "has more than 100,000 rows"),
    }
    for name, (content, _) in cases.items():
        (tmp_path / name).write_bytes(content)
    done = subprocess.run([sys.executable, "-c", READER, tmp_path], capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    causes = json.loads(done.stdout)
    assert {name: causes.get(name) for name, (_, cause) in cases.items() if cause not in causes.get(name, "")} == {}
