import json

import pytest

from schemas.formats.json_text import parse_json, parse_json_values


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_every_unicode_encoding_reads_alike(encoding):
    assert parse_json('{"name": "Zürich"}\r\n'.encode(encoding)) == {"name": "Zürich"}


@pytest.mark.parametrize(
    ("raw", "fault"),
    [
        ('{\n"name": "Zürich"}'.encode("cp1252"), "line 2: byte 0xfc is not UTF-8; save the file as UTF-8"),
        (b'{\n"id" 1}', "line 2, column 6: is not JSON: Expecting ':' delimiter"),
        (b"", "is empty"),
        (b'{"id": "o", "to": "A", "to": "B"}', "the field 'to' is given twice in the object with id 'o'"),
        (b"[" * 1_000_000, "is nested too deeply"),
        (b"9" * 5000, "holds a number with thousands of digits"),
        (json.dumps(dict.fromkeys(range(10_001))).encode(), "one object has 10001 fields; the limit is 10000"),
    ],
    ids=["code page", "syntax", "empty", "repeated field", "deep", "long number", "wide"],
)
def test_unreadable_text_is_refused_with_its_cause(refusal, raw, fault):
    assert refusal(parse_json, raw) == [fault]


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_lines_keep_their_numbers_past_blank_ones(ending):
    raw = ending.join(["", '{"a": "x\u2028y"}', " ", '{"a": 2}']).encode()
    assert parse_json_values(raw) == [("line 2", {"a": "x\u2028y"}), ("line 4", {"a": 2})]


@pytest.mark.parametrize(
    ("raw", "values"),
    [
        (b" \n", []),
        (b'{\n  "a": 1\n}\n', [("", {"a": 1})]),
        (b'{"a": [\n  {"b": 1}\n]}\n', [("", {"a": [{"b": 1}]})]),
        (b'[{"a": 1},\n{"a": 2}]', [("[0]", {"a": 1}), ("[1]", {"a": 2})]),
    ],
)
def test_values_need_not_be_one_a_line(raw, values):
    assert parse_json_values(raw) == values


def test_every_broken_line_is_named(refusal):
    assert refusal(parse_json_values, b'{"a": 1\n{"a": 2}\nnext\n{"a": 1, "a": 2}\n') == [
        "line 1, column 8: is not JSON: Expecting ',' delimiter",
        "line 3, column 1: is not JSON: Expecting value",
        "line 4: the field 'a' is given twice in one object",
    ]


def test_stray_text_after_the_first_line_is_named(refusal):
    assert refusal(parse_json_values, b'{"a": 1}\nnext\n') == ["line 2, column 1: is not JSON: Expecting value"]
