import json
from datetime import time
from pathlib import Path

import pytest

from schemas.consistency import event_faults
from schemas.faults import BadInput, refuse
from schemas.formats.fleet_file import fleet_from_files
from schemas.formats.fleet_text import document_of, fleet_json, fleet_yaml
from schemas.formats.order_tables import RunningFleet, checked_events, events_from_tables
from schemas.formats.reading import BadFiles, File, Reading
from schemas.formats.templates import template_files
from schemas.parsing import parse_event, parse_fleet
from tests.fleets import event, night
from tests.workbooks import MONDAY, PLANE, faults, files_of, read, workbook

US = MONDAY | {"hours_of_service": "us-70-8"}
CHOICES = "is not a rule on hours of service; give us-70-8, us-60-7, eu or none"
SHEETS = {
    "settings": "Hours of service,US 70/8\nMax routes,3\nMax wait (hours),2",
    "sites": "Site,X,Y,Needs\nHUB,0,0,\nA,30,40,Lift gate\nB,60,0,none",
    "orders": 'Order,To,Requires\n1,A,"Reefer, HAZMAT"\n2,B,',
    "vehicles": """
        Truck,HOS,Team,Starts at,Returns home,Max trips,Equipment,Drive left,Shift left,Time until break,Cycle left
        T1,,yes,a,no,2,reefer; liftgate | hazmat,410,8:40,3.5 h,100:00
        T2,EC 561/2006,solo,,,,,,,,
        T3,-,,,,,,0,,,""",
}
YAML = """
id: y
mode: truckload
timezone: America/Chicago
start: 2027-01-11T07:00
sites: [{id: 007, x: 0, y: 0, needs: [53]}]
rules: {hours_of_service: 60/7, max_routes: 2}
vehicles:
- {id: T1, home: 007, at: 007, team: yes, returns: no, features: [53, NO], clocks: {drive: 8:30, break: 90}}
"""


def from_text(name, text, **settings):
    return fleet_from_files([File(name, text.encode())], Reading(settings))


def clocks_of(vehicles):
    return [vehicle["clocks"] for vehicle in document_of(read(US, sites=PLANE, vehicles=vehicles)[0])["vehicles"]]


def test_tables_give_every_field_and_a_written_fleet_keeps_them():
    fleet, notes = read(**SHEETS)
    document = document_of(fleet)
    assert (notes, document["rules"]) == ([], {"hours_of_service": "us-70-8", "max_routes": 3, "max_wait_minutes": 120})
    assert [site.needs for site in fleet.sites] == [[], ["lift gate"], []]
    assert [order.needs for order in fleet.orders] == [["reefer", "hazmat"], []]
    assert document["vehicles"] == [
        {"id": "T1", "team": True, "at": "A", "returns": False, "max_routes": 2}
        | {"features": ["reefer", "lift gate", "hazmat"]}
        | {"clocks": {"drive": 410, "shift": 520, "break": 210, "cycle": 6000}},
        {"id": "T2", "hours_of_service": "eu", "team": False},
        {"id": "T3", "clocks": {"drive": 0}},
    ]
    assert from_text("f.yaml", fleet_yaml(document)) == from_text("f.json", fleet_json(document)) == fleet


def test_a_scheduled_job_has_needs():
    schedule = "Destination,Departure,Miles,Needs\nDallas,Mon 06:00,900,reefer"
    assert read(MONDAY | {"mode": "dedicated"}, schedule=schedule)[0].orders[0].needs == ["reefer"]


@pytest.mark.parametrize(
    ("rule", "spellings"),
    [
        ("us-70-8", ["us-70-8", "US 70/8", "70/8", "USA 70 hour / 8 day", "U.S. 70 hours in 8 days", "70h"]),
        ("us-60-7", ["60/7", "US_60_7", "FMCSA 60-hour/7-day rule"]),
        ("eu", ["EU", "EC 561/2006", "Regulation (EC) No 561/2006", "561/2006"]),
        (None, ["none", "None", "off", "n/a", "-"]),
    ],
)
def test_a_rule_goes_by_its_usual_names(rule, spellings):
    assert {read(MONDAY | {"HOS": text}, sites=PLANE)[0].rules.hours_of_service for text in spellings} == {rule}


@pytest.mark.parametrize("text", ["US", "70/7", "Canada 70/8", "EU 70/8", "yes", "rules"])
def test_an_unknown_rule_is_one_fault_that_lists_the_known(text):
    found = faults(sites=PLANE, settings=f"Hours of service,{text}", vehicles="Truck,Drive left\nT1,400")
    assert found == [f"settings.csv, row 1, column B (Hours of service): {text!r} {CHOICES}"]


@pytest.mark.parametrize(
    ("heading", "cells", "minutes"),
    [
        ("Drive", ["400", "5"], [400, 5]),
        ("Drive left", ["8:30", "8h30", "8.5 h", "5 min"], [510, 510, 510, 5]),
        ("Drive hours left", ["8.5", "8:30"], [510, 510]),
        ("Driving time remaining (hrs)", ["11"], [660]),
        ("Drive (minutes)", ["8"], [8]),
        ("Drive (11 hr)", ["400"], [400]),
        ("clocks.drive", ["400"], [400]),
    ],
)
def test_a_clock_is_read_in_the_unit_that_it_states(heading, cells, minutes):
    vehicles = "\n".join([f"Truck,{heading}", *(f"T{i},{cell}" for i, cell in enumerate(cells))])
    assert clocks_of(vehicles) == [{"drive": left} for left in minutes]


def test_a_workbook_gives_clocks_as_times_and_as_durations():
    rows = [["Truck", "Drive left (hours)", "Cycle left"], ["T1", (time(8, 30), "h:mm"), (50.5 / 24, "[h]:mm")]]
    assert clocks_of(workbook(Trucks=rows)) == [{"drive": 510, "cycle": 3030}]


@pytest.mark.parametrize(
    ("heading", "cell", "fault"),
    [
        ("Drive left", "-30", "row 2, column B (Drive left): '-30' is negative"),
        ("Drive left", "plenty", "row 2, column B (Drive left): 'plenty' is not a duration"),
        ("Drive left", "8", "row 2, column B (Drive left): '8' may be hours or minutes"),
        ("Drive left", "8.5\nT2,400", "row 2, column B (Drive left): '8.5' may be hours or minutes"),
        ("Break (30 min)", "5", "row 2, column B (Break (30 min)): '5' may be hours or minutes"),
        ("Drive,Break", "400,9:00", "row 2, column C (Break): 540 is more than a full clock under us-70-8"),
        ("Drvie left", "400", "column B (Drvie left): is no clock; did you mean 'Drive left'?"),
        ("Cycle used", "400", "column B (Cycle used): gives time used"),
        ("Cycle (used)", "400", "column B (Cycle (used)): gives time used"),
        ("HOS", "Canada", f"row 2, column B (HOS): 'Canada' {CHOICES}"),
        ("HOS", "none", "row 2, column B (HOS): cannot exempt one vehicle from the fleet's rule"),
        ("HOS,Team", "EU,yes", "row 2, column C (Team): is planned only under the US rules"),
        ("At", "Z", "row 2, column B (At): 'Z' is not a site of this fleet"),
    ],
)
def test_a_bad_cell_of_a_vehicle_is_placed_and_explained(heading, cell, fault):
    (found,) = faults(US, sites=PLANE, vehicles=f"Truck,{heading}\nT1,{cell}")
    assert found.startswith(f"vehicles.csv, {fault}")


def test_clocks_in_a_table_need_a_rule():
    (found,) = faults(sites=PLANE, vehicles="Truck,Drive left,Cycle left\nT1,,900")
    assert found.startswith("vehicles.csv, row 2, column C (Cycle left): clocks need hours_of_service")


def test_columns_that_only_resemble_clocks_are_passed_over():
    vehicles = "Truck,Shift,Shift start,Break length,Driver no,Drive axles,Cycle used\nT1,06:00,06:00,30,7,2,9"
    fleet, notes = read(US | {"column.Cycle used": "ignore"}, sites=PLANE, vehicles=vehicles)
    assert fleet.vehicles[0].clocks is None
    assert any("column B (Shift): was not used" in note for note in notes)


def test_a_sheet_for_a_running_fleet_takes_its_spellings_and_its_rule():
    listed = [{"id": "V1", "features": ["LiftGate"]}]
    fleet = parse_fleet(night(rules={"hours_of_service": "eu"}, vehicles=listed))
    running = RunningFleet(fleet, fleet.start, vehicles=["V1"])

    def sent(**sheets):
        reading = Reading()
        events = checked_events(events_from_tables(files_of(**sheets), running, reading), running, reading)
        return [each.data for each in events], [str(note) for note in reading.notes]

    (added, order), (note,) = sent(vehicles="Truck,Drive left\nV1,100\nV2,200", orders="From,Needs\nEAST,lift gate")
    assert (added.id, added.clocks.drive, order.needs) == ("V2", 200, ["LiftGate"])
    assert note.startswith("vehicles.csv, row 2, column B (Drive left): was not used")
    with pytest.raises(BadFiles, match=r"row 2, column C \(Drive left\): 600 is more than a full clock under eu"):
        sent(vehicles="Truck,Shift left,Drive left\nV2,700,600")


def test_yaml_takes_the_same_spellings():
    document = document_of(from_text("f.yaml", YAML))
    assert (document["rules"]["hours_of_service"], document["sites"][0]["needs"]) == ("us-60-7", ["53"])
    assert document["vehicles"] == [
        {"id": "T1", "home": "007", "at": "007", "team": True, "returns": False, "features": ["53", "NO"]}
        | {"clocks": {"drive": 510, "break": 90}}
    ]


@pytest.mark.parametrize(
    ("good", "bad", "fault"),
    [
        ("60/7", "Canada", "line 7: rules.hours_of_service: should be 'us-70-8', 'us-60-7' or 'eu', not 'Canada'"),
        ("60/7", "none", "line 9: vehicles[0].clocks: need hours_of_service"),
        ("8:30", "8:75", "line 9: vehicles[0].clocks.drive: should be a valid number, not '8:75'"),
        ("team: yes", "hours_of_service: none", "line 9: vehicles[0].hours_of_service: cannot exempt one vehicle"),
    ],
)
def test_a_fault_in_yaml_has_its_line(good, bad, fault):
    with pytest.raises(BadFiles) as refusal:
        from_text("f.yaml", YAML.replace(good, bad))
    assert str(refusal.value).startswith(f"f.yaml: {fault}")


def test_the_setting_none_lifts_the_rule_of_a_file():
    text = json.dumps(night(rules={"hours_of_service": "eu"}))
    assert from_text("f.json", text, hours_of_service="none").rules.hours_of_service is None


@pytest.mark.parametrize(
    ("rule", "clocks", "fault"),
    [
        ("eu", {"drive": -1}, "clocks.drive: should be greater than or equal to 0, not -1"),
        ("eu", {"shift": "8:30"}, "clocks.shift: should be a valid number, not '8:30'"),
        ("eu", {"break": 271}, "clocks.break: 271 is more than a full clock under eu, which is 270"),
        ("eu", {"brake": 100}, "clocks.brake: is not a known field; did you mean 'break'?"),
        (None, {"drive": 100}, "clocks: need hours_of_service"),
    ],
)
def test_bad_clocks_are_refused_in_a_fleet_and_in_its_events(rule, clocks, fault):
    rules = {"hours_of_service": rule}
    with pytest.raises(BadInput) as refusal:
        parse_fleet(night(rules=rules, vehicles=[{"id": "V1", "clocks": clocks}]))
    assert str(refusal.value).startswith(f"vehicles[0].{fault}")
    fleet = parse_fleet(night(rules=rules, vehicles=[{"id": "V1"}]))
    for kind, vehicle in ("clocks.reported", {"vehicle": "V1"}), ("vehicle.added", {"id": "V2"}):
        with pytest.raises(BadInput) as refusal:
            refuse(event_faults(parse_event(event("e", kind, clocks=clocks, **vehicle), fleet.zone), fleet, [], None))
        assert str(refusal.value).startswith(f"data.{fault}")


def test_json_takes_a_rule_only_by_its_own_name():
    cause = "hours_of_service: should be 'us-70-8', 'us-60-7' or 'eu', not '70/8'"
    with pytest.raises(BadInput, match=f"rules.{cause}"):
        parse_fleet(night(rules={"hours_of_service": "70/8"}))
    with pytest.raises(BadInput, match=f"data.{cause}"):
        parse_event(event("e", "vehicle.added", id="V2", hours_of_service="70/8"), parse_fleet(night()).zone)


@pytest.mark.parametrize("mode", ["linehaul", "dedicated", "truckload", "local"])
def test_a_template_names_the_choices(mode):
    choices = b"us-70-8, us-60-7, eu or none"
    assert choices in template_files(mode, Path("t"))[Path("t/settings.csv")]
    assert choices in template_files(mode, Path("t.yaml"))[Path("t.yaml")]
