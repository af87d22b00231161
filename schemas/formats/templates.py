"""A small, filled fleet of each mode, in the tables that suit it."""

import csv
import io
import re
from datetime import UTC, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

from schemas.fleet import ModeName
from schemas.formats.fleet_file import fleet_from_files
from schemas.formats.fleet_text import document_of, fleet_json, fleet_yaml
from schemas.formats.hours_text import NO_RULE, RULE_CHOICES
from schemas.formats.reading import File, Reading
from schemas.hours import LAWS

Tables = dict[str, list[list[str]]]

_ZONE = "America/Chicago"
_START_TIMES = {"linehaul": "20:00", "dedicated": "00:00", "truckload": "06:00", "local": "07:00"}
_HOURS_SETTING = "Hours of service"
_HOURS_RULES = {"truckload": "us-70-8"}
_DISPATCHING = [
    ["Departure", "early", "early, or late to hold trucks back so that later orders can join"],
    ["Notice minutes", "30", "The least time between a new route and its leaving home"],
    ["Firm minutes", "60", "Improvements leave alone a route that leaves sooner than this"],
]
_LISTED = {_HOURS_SETTING: [*LAWS, NO_RULE], "Departure": ["early", "late"]}
_SUNDAY = 6
_HINTED_ROWS = 200
_NUMBER = re.compile(r"\d+(\.\d+)?")
_TEXT_COLUMNS = {"ZIP", "Terminal", "Site", "Order", "Vehicle", "Job", "Phone", "PO", "BOL", "Customer", "Hours"}
# Shown by the spreadsheet while a cell of the column is selected. Any of these columns may stay empty, or go.
_HINTS = {
    "Hours": "Such as Mon-Fri 8am-5pm, Sat 8-12. Empty for any time.",
    "Time zone": "For the site's hours, such as America/Denver. Empty for that of its place.",
    "Days off": "Dates, ranges or weekdays, such as 2027-01-12; 2027-02-01 to 2027-02-05; Sun.",
    "Pallets": "Of each load, against Max pallets. Cube, Cases and size_NAME work in the same way.",
    "Max pallets": "Against the orders' Pallets. Max cube and capacity_NAME work in the same way.",
    "Max weight": "Empty for that of the settings.",
    "Priority": "0 to 9, or normal, high or urgent. When not all can be served, 9 comes first.",
    "Grace minutes": "By how much a window may be missed, if the order would otherwise be left.",
    "Pickup minutes": "Such as 45, beside the site's own service minutes.",
    "Delivery minutes": "Such as 30, beside the site's own service minutes.",
    "Outsource cost": "What another carrier asks for each load. It counts when plans minimize cost.",
    "Via": "Sites at which it stops on the way, in order, such as IND; CHI.",
    "Fixed cost": "Once for each period in which it begins a route. Any cost makes plans minimize cost.",
    "Cost per mile": "Such as 1.85. Any cost makes plans minimize cost.",
    "Cost per hour": "Such as 28. Any cost makes plans minimize cost.",
    "PO": "BOL, Invoice and ref_NAME are references too.",
}
_TABLES = {
    "linehaul": {
        "Settings": "Depot,CHI\nTrailers per tractor,2\nSpeed,50",
        "Terminals": """Terminal,Name,Deliveries,Pickups,Service minutes,Hours,Phone,Notes
            CHI,Chicago,,,
            MKE,Milwaukee,2,1,20,Daily 6pm-6am,414-555-0100,Ring at gate 2
            MSN,Madison,1,1,20
            RFD,Rockford,1,2,20
            SBN,South Bend,1,1,20""",
        "Distances": """Miles,CHI,MKE,MSN,RFD,SBN
            CHI,0,,,,
            MKE,92,0,,,
            MSN,147,80,0,,
            RFD,89,94,73,0,
            SBN,95,186,241,183,0""",
        "Vehicles": "Vehicle,Driver,Trailers per tractor,Hours,Days off\nT1,Ada\nT2,Ben\nT3,Cy\nT4,Dee,1,,Sat",
    },
    "dedicated": {
        "Settings": "Depot,Memphis\nTurnaround minutes,240\nMax week distance,3000",
        "Schedule": """Job,Destination,Departure,Delivery,Return,Miles,Window,Exclusion,Priority,Customer,PO,Notes
            J1,Dallas,Mon 06:00,Mon 15:00,Tue 01:00,904,None,,high,Acme,004512,Dock 4
            J2,Chicago,Mon 18:00,Tue 05:00,Tue 17:00,1066,None,
            J3,Atlanta,Tue 20:00,Wed 04:00,Wed 13:00,782,Wed 04:00 - Wed 12:00,
            J4,Nashville,Thu 08:00,Thu 12:30,Thu 18:00,424,Anytime,Sat - Sun
            J5,Dallas,Thu 06:00,Thu 15:00,Fri 01:00,904,None,""",
    },
    "truckload": {
        "Settings": "Homes,STL\nMax route distance,1200\nSpeed,50",
        "Sites": """Site,Name,ZIP,Hours,Time zone,Address,Phone,Notes
            STL,St. Louis,63101
            IND,Indianapolis,46204,Daily 5am-11pm,America/Indiana/Indianapolis,1 Dock Rd,317-555-0100,Gate 2
            CHI,Chicago,60607
            MEM,Memphis,38103""",
        "Loads": """Loads,STL,IND,CHI,MEM
            STL,,2,1,1
            IND,1,,1,
            CHI,2,,,
            MEM,1,,,""",
        "Orders": """Order,From,To,Via,Pickup minutes,Delivery minutes,Priority,Outsource cost,Customer,BOL,Notes
            2001,CHI,STL,IND,45,30,high,2600,Acme,007731,Call ahead""",
        "Vehicles": """Vehicle,Home,Max route miles,Max route hours,Cost per mile,Cost per hour,Fixed cost,Days off
            T1,STL,1000,72,1.75,28,120
            T2,STL,,,1.85,28,120
            T3,STL,,,1.85,28,120
            T4,STL,,,1.95,28,120,Sun""",
    },
    "local": {
        "Settings": "Depot,Warehouse\nMax weight,4000\nMax pallets,8\nGrace minutes,0\nSpeed,25",
        "Sites": """Site,Type,ZIP,Service minutes,Hours,Address,Phone,Notes
            Warehouse,Depot,60632,
            Evanston,,60201,15,Daily 7am-5pm,1 Dock Rd,847-555-0100,Use the back door
            Oak Park,,60302,15
            Cicero,,60804,10
            Skokie,,60077,15
            Oak Lawn,,60453,20""",
        "Orders": """Order,From,To,Weight,Window,Pallets,Delivery minutes,Priority,Grace minutes,Customer,PO,Notes
            1001,,Evanston,1200,08:00-12:00,2,10,high,15,Acme,004512,Call ahead
            1002,,Oak Park,900,
            1003,,Cicero,1500,by 11:00
            1004,,Skokie,700,
            1005,,Oak Lawn,1800,09:00-15:00
            1006,Oak Park,,600,""",
        "Vehicles": """Vehicle,Driver,Max weight,Max pallets,Hours,Days off,Cost per mile,Cost per hour,Fixed cost
            Van 1,Ada,,,,,0.95,26,60
            Van 2,Ben,,,,,0.95,26,60
            Van 3,Cy,2500,4,Daily 7am-6pm,Sun,0.70,26,45""",
    },
}


def template_files(mode: ModeName, path: Path) -> dict[Path, bytes]:
    """By the path's suffix; without one, it is a folder of CSV files."""
    tables, suffix = _tables(mode), path.suffix.lower()
    if suffix == ".xlsx":
        return {path: _workbook(tables)}
    files = [File(f"{name.lower()}.csv", _csv(rows)) for name, rows in tables.items()]
    if not suffix:
        return {path / file.name: file.content for file in files}
    fleet = document_of(fleet_from_files(files, Reading(), name=path.stem))
    # Beside coordinates, a ZIP code that the user changes would move nothing.
    fleet["sites"] = [{name: site[name] for name in site if name not in ("lat", "lon")} for site in fleet["sites"]]
    if suffix == ".json":
        return {path: fleet_json(fleet).encode()}
    return {path: re.sub("(?m)^rules:", f"# hours_of_service: {RULE_CHOICES}\nrules:", fleet_yaml(fleet)).encode()}


def _tables(mode: ModeName) -> Tables:
    """It starts tomorrow, or with the next week, so that a service on the wall clock finds it all still to do."""
    day = datetime.now(UTC).astimezone(ZoneInfo(_ZONE)).date() + timedelta(1)
    day += timedelta((_SUNDAY - day.weekday()) % 7 if mode == "dedicated" else 0)
    tables = {name: [line.strip().split(",") for line in text.split("\n")] for name, text in _TABLES[mode].items()}
    tables = {name: [row + [""] * (len(rows[0]) - len(row)) for row in rows] for name, rows in tables.items()}
    common = [["Setting", "Value"], ["Mode", mode], ["Time zone", _ZONE], ["Start", f"{day} {_START_TIMES[mode]}"]]
    headings, *rows = common + tables["Settings"]
    hours = [_HOURS_SETTING, _HOURS_RULES.get(mode, NO_RULE), RULE_CHOICES]
    return tables | {"Settings": [[*headings, "Choices"], *([*row, ""] for row in rows), hours, *_DISPATCHING]}


def _csv(rows: list[list[str]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()


def _workbook(tables: Tables) -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        bold, as_text = workbook.add_format({"bold": True, "bottom": 1}), workbook.add_format({"num_format": "@"})
        for name, (headings, *rows) in tables.items():
            sheet = workbook.add_worksheet(name)
            sheet.write_row(0, 0, headings, bold)
            sheet.freeze_panes(1, 0)
            for column, heading in enumerate(headings):
                # As text, ids and ZIP codes keep their leading zeros.
                is_text = heading in _TEXT_COLUMNS
                width = max(len(row[column]) for row in (headings, *rows)) + 3
                sheet.set_column(column, column, max(width, 10), as_text if is_text else None)
                if hint := _HINTS.get(heading):
                    sheet.data_validation(0, column, _HINTED_ROWS, column, {"validate": "any", "input_message": hint})
                for i, row in enumerate(rows, 1):
                    if cell := row[column]:
                        sheet.write(i, column, float(cell) if _NUMBER.fullmatch(cell) and not is_text else cell)
            for i, row in enumerate(rows, 1):
                if row[0] in _LISTED:
                    choices = {"validate": "list", "source": _LISTED[row[0]], "show_error": False}
                    sheet.data_validation(i, 1, i, 1, choices)
    return content.getvalue()
