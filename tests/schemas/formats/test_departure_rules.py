"""When trucks leave, and how much notice their drivers get, as dispatchers write it."""

from pathlib import Path
from typing import get_args

import pytest

from schemas.fleet import ModeName
from schemas.formats.fleet_file import fleet_from_files
from schemas.formats.reading import BadFiles, File, Reading
from schemas.formats.templates import template_files
from tests.workbooks import MONDAY, PLANE, files_of


def rules_from(sheet, **settings):
    files = files_of(settings=f"Setting,Value\n{sheet}", sites=PLANE, orders="id,to\n1,A")
    return fleet_from_files(files, Reading(MONDAY | settings)).rules


@pytest.mark.parametrize(
    ("sheet", "expected"),
    [
        ("Departure,Late\nNotice minutes,30\nFirm minutes,0", ("late", 30, 0)),
        ("Trucks leave,As late as possible\nDriver notice,0:45\nFirm period,1.5 h", ("late", 45, 90)),
        ("Departure policy,Just-in-time\nNotice (hours),2\nFirm window (min),20", ("late", 120, 20)),
        ("Departures,ASAP\nNotice period,15 min", ("early", 15, None)),
    ],
)
def test_the_rules_are_read_in_a_dispatchers_words(sheet, expected):
    rules = rules_from(sheet)
    assert (rules.departure, rules.notice_minutes, rules.firm_minutes) == expected


def test_a_setting_stands_over_the_sheet():
    rules = rules_from("Departure,early\nNotice,30", departure="LATE", notice="1h", firm_minutes="0")
    assert (rules.departure, rules.notice_minutes, rules.firm_minutes) == ("late", 60, 0)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("Departure,soon", "should be early or late, not 'soon'"),
        ("Departure,06:00", "the time at which the fleet begins is the setting start"),
        ("Notice,a while", "a duration such as 90"),
        ("Firm minutes,-5", "0"),
    ],
)
def test_a_bad_value_is_refused_at_its_cell(row, cause):
    with pytest.raises(BadFiles) as refused:
        rules_from(row)
    [fault] = refused.value.faults
    assert "row 2" in fault.place
    assert cause in fault.cause


@pytest.mark.parametrize("mode", get_args(ModeName))
@pytest.mark.parametrize("name", ["t.xlsx", "t.yaml"])
def test_a_template_proposes_half_an_hour_of_notice(mode, name):
    rules = fleet_from_files([File(name, template_files(mode, Path(name))[Path(name)])], Reading()).rules
    assert (rules.departure, rules.notice_minutes) == ("early", 30)
