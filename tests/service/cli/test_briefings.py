"""Cost, lateness, via stops, texts and depots in the tables, drawings and files."""

import csv
import io
import json
import re

import openpyxl

from schemas.formats.exports.catalogue import FORMATS, export_of
from schemas.parsing import parse_fleet
from schemas.plan import Plan
from service.cli.drawing import draw
from service.cli.report import Report
from service.particulars import solved_particulars
from solvers.dispatch.roads import Roads
from tests.briefed import GATE, PAPER, briefed_haul, briefed_plan
from tests.tours import april

FLEET, PLAN = parse_fleet(briefed_haul()), briefed_plan()
ORDERS = solved_particulars(FLEET)


def written(format_name, fleet=FLEET, plan=PLAN):
    return FORMATS[format_name].write(export_of(fleet, plan, [], Roads, solved_particulars(fleet)))


def rows_of(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def test_the_tables_tell_it_all(capsys):
    Report(FLEET).plan(PLAN, orders=ORDERS)
    lines = [re.sub(" {2,}", " | ", line.strip()) for line in capsys.readouterr().out.splitlines()]
    for line in (
        "R1-2 | Springfield (SGF) | Mon 17:00 | Mon 17:00 | drive through | planned",
        "R1-3 | Kansas City (KC) | Mon 19:30 | Mon 20:00 | via stop 1 of paper | planned",
        "R1-4 | Denver (DEN) | Tue 11:15 MDT | Tue 12:00 MDT | unload paper; 1 h 15 min late | planned",
        "paper | =Acme Paper | PO 4471, BOL B-9 | Keep dry",
        "Outsourced: 1 of rolls: another carrier is cheaper",
    ):
        assert line in lines
    assert lines[-1].endswith("0 unassigned; 1 outsourced; 1 late stop; cost 2,490.50")


def test_a_note_cannot_reorder_the_terminals_text(capsys):
    fleet = parse_fleet(briefed_haul(orders=[PAPER | {"notes": "safe\u202egnp\r\nover"}]))
    Report(fleet).plan(PLAN, orders=solved_particulars(fleet))
    assert "safe\\u202egnp / over" in capsys.readouterr().out


def test_csv_has_the_texts_and_none_is_a_formula():
    _, passed, via, delivery, left = rows_of(written("csv"))
    assert passed["note"] == "driven through"
    assert (via["action"], via["order"], via["quantity"], via["window_closes"]) == (
        "via",
        "paper",
        "",
        april("5 20:00"),
    )
    assert (delivery["late_minutes"], delivery["size"], delivery["timezone"]) == ("75", "12 pallets", "America/Denver")
    assert (delivery["customer"], delivery["site_notes"]) == ("'=Acme Paper", GATE.replace("\n=", "\n'="))
    assert left["customer"] == "Ozark Mills"


def test_goods_that_are_left_elsewhere_have_no_appointment_there():
    plan = json.loads(PLAN.model_dump_json().replace('"DEN"', '"SGF"'))
    assert rows_of(written("csv", plan=Plan.model_validate(plan)))[3]["window_closes"] == ""


def test_a_drivers_sheet_is_in_each_sites_zone():
    book = openpyxl.load_workbook(io.BytesIO(written("xlsx")))
    headings, *rows = book["T1 Ada"].iter_rows(min_row=4, values_only=True)
    first, passed, via, delivery = (dict(zip(headings, row, strict=True)) for row in rows)
    assert (first["Zone"], delivery["Zone"], f"{delivery['Arrive']:%H:%M}") == (None, "MDT", "11:15")
    assert (passed["Details"], via["Details"].split("\n")[0]) == ("Drive through", "via stop 1 of paper")
    assert GATE in delivery["Details"]
    figures = dict(book["Summary"].iter_rows(min_row=5, values_only=True))
    assert [figures[name] for name in ("Unassigned", "Outsourced", "Cost", "Late stops")] == [0, 1, 2490.5, 1]
    assert [row[0] for row in book["Attention"].iter_rows(min_row=5, values_only=True)] == ["Outsourced", "Late"]
    assert not [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]


def test_geojson_has_the_texts_and_what_a_leg_leads_to():
    features = [feature["properties"] for feature in json.loads(written("geojson"))["features"]]
    assert features[1]["notes"] == GATE
    assert (features[-2]["via"], features[-1]["late_minutes"]) == ({"order": "paper", "number": 1}, 75)


def test_every_depot_is_marked(tmp_path):
    fleet = parse_fleet(briefed_haul(mode="local", depot="MEM", depots=["MEM", "KC"], orders=[]))
    idle = Plan(fleet="haul", routes=[])
    features = [feature["properties"] for feature in json.loads(written("geojson", fleet, idle))["features"]]
    assert [feature["site"] for feature in features if feature["kind"] == "depot"] == ["MEM", "KC"]
    draw(tmp_path / "map.svg", fleet, idle)
    assert re.findall(r"<rect [^>]*><title>(.*?)</title>", (tmp_path / "map.svg").read_text()) == [
        "Memphis (MEM)",
        "Kansas City (KC)",
    ]


def test_the_drawing_shows_cost_lateness_and_texts(tmp_path):
    draw(tmp_path / "plan.html", FLEET, PLAN, orders=ORDERS)
    page = (tmp_path / "plan.html").read_text()
    for text in "<dd>2,490.50</dd>", "Outsourced orders", 'class="late"', "PO 4471, BOL B-9", "&lt;img src=x":
        assert text in page
    assert "<img" not in page
    assert "Unassigned orders" not in page
