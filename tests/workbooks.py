"""Files as planners keep them, and ways to read them."""

import io
from datetime import time
from textwrap import dedent

import pytest
import xlsxwriter

from schemas.formats.fleet_file import fleet_from_files
from schemas.formats.reading import BadFiles, File, Reading

MONDAY = {"mode": "local", "timezone": "America/Chicago", "start": "2027-01-11 07:00", "depot": "HUB"}
PLANE = "Site,X,Y\nHUB,0,0\nA,30,40\nB,60,0\n"


def workbook(**sheets):
    """A cell is a value, or a value with its number format."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for i, row in enumerate(rows):
                for j, cell in enumerate(row):
                    value, code = cell if isinstance(cell, tuple) else (cell, "General")
                    if isinstance(value, str) and value.startswith("#"):
                        sheet.write_formula(i, j, "=1/0", None, value)
                    elif value is not None:
                        sheet.write(i, j, value, book.add_format({"num_format": code}))
    return content.getvalue()


def files_of(**contents):
    return [
        File(f"{name}.csv", dedent(content).lstrip("\n").encode())
        if isinstance(content, str)
        else File(f"{name}.xlsx" if content.startswith(b"PK") else f"{name}.csv", content)
        for name, content in contents.items()
    ]


def read(settings=MONDAY, /, **contents):
    """The fleet, and the notes."""
    reading = Reading(settings)
    return fleet_from_files(files_of(**contents), reading), [str(note) for note in reading.notes]


def faults(settings=MONDAY, /, **contents):
    with pytest.raises(BadFiles) as refusal:
        read(settings, **contents)
    return [str(fault) for fault in refusal.value.faults]


def faces(window):
    return [end and f"{end:%a %d %H:%M}" for end in window]


def messy_workbooks():
    """For each mode: the workbook, the options that it needs, and the distance of its best plan."""
    linehaul = workbook(
        Sheet1=[
            ["Tonight's trailers"],
            [],
            [" TERMINAL ", "Type", "Pick-ups", "DELIVERIES", "Manager"],
            [(1, "000"), "Hub", None, None, "Ann"],
            [],
            [(7, "000"), "EOL", 2, "2", "Bob"],
            ["020", "EOL", 1, 1],
            ["Total", None, 3, 3],
        ],
        Mileage=[[None, "001", "007"], [7, 100], [20, "40,5", 120]],
    )
    day_and_time = ["Day", "Time"] * 3
    dedicated = workbook(
        Jobs=[
            ["Destination", "Departure", None, "Delivery", None, "Return", None, "Miles", "Time Window", "Exclusion"],
            [None, *day_and_time],
            ["Arlington, TX", "Wednesday", "8:30 PM", "Thursday", "07:00", "Thursday", "19:30", 944, "Anytime", "None"],
            ["Garland, TX", "Sunday", (time(22), "hh:mm"), "Monday", "07:00", "Monday", "18:00", 902, "None", "None"],
        ]
    )
    truckload = workbook(
        Loads=[["Week 2"], ["From / To", "a", "b", "Total"], ["A", "-", 2, 2], ["B", 1, None, 1]],
        Lanes=[["Origin", "Destination", "Miles"], ["A", "B", "1,000.5"]],
    )
    deliveries = workbook(
        Today=[
            ["Customer", "X coord", "Y coord", "Weight (lb)", "Time window", "Phone"],
            ["Depot", 0, 0],
            ["Café Müller", 3, 4, "1,200.5", "8 AM - 6:30 PM", "555-0100"],
            ["O'Hare", 3, -4, 800, None],
        ]
    )
    return {
        "linehaul": (linehaul, ["--start", "2027-01-11 20:00"], 281),
        "dedicated": (dedicated, ["--start", "2027-01-10"], 1846),
        "truckload": (truckload, ["--start", "2027-01-11", "--depot", "A"], 4002),
        "local": (deliveries, ["--start", "2027-01-11 07:00", "--mode", "local"], 18),
    }
