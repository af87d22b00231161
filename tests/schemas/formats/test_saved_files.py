"""However a file was saved, it holds the same values."""

from datetime import date, datetime, time

import pytest

from tests.workbooks import MONDAY, PLANE, faces, faults, read, workbook

ROWS = [
    ["Site", "Name", "Lat", "Lon", "Deliveries"],
    ["HUB", "Dépôt", "41.881", "-87.63", ""],
    ["007", "Café Müller", "43.04", "-87.91", "1250.5"],
]


def text(delimiter=",", rows=ROWS, end="\n"):
    return "".join(delimiter.join(row) + end for row in rows)


@pytest.mark.parametrize(
    "content",
    [
        *(text().encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        text("\t", end="\r\n").encode("utf-16"),
        text(end="\r").encode(),
        text(" | ").encode(),
        text(";").replace(".", ",").replace("1250", "1.250").encode(),
        text(";").replace(".", ",").replace("1250", "1\u202f250").encode(),
        text().replace("1250.5", '"1,250.5 lb" ').replace("007", '="007"').encode(),
        text().replace("é", "e\u0301").replace("Café ", "Café\xa0").encode(),
        f"sep=;\n{text(';')}\x1a".encode(),
        ("Stops, week 2\n\n" + text(end=",,\n,,\n")).encode(),
        text(rows=[[" SITE_ID", "site name", "LATITUDE", "Long.", "Delivery weight (lb)"], *ROWS[1:]]).encode(),
        text(rows=[ROWS[0], ["", "", "(deg)", "(deg)", "lb"], *ROWS[1:]]).encode(),
        workbook(Stops=[ROWS[0], ["HUB", "Dépôt", 41.881, -87.63], [(7, "000"), "Café Müller", 43.04, -87.91, 1250.5]]),
    ],
    ids=lambda _: "",
)
def test_same_sites_and_orders(content):
    fleet, _ = read(sites=content)
    assert [(site.id, site.name, site.lat, site.lon) for site in fleet.sites] == [
        ("HUB", "Dépôt", 41.881, -87.63),
        ("007", "Café Müller", 43.04, -87.91),
    ]
    assert [(order.destination, order.weight) for order in fleet.orders] == [("007", 1250.5)]


@pytest.mark.parametrize(
    ("name", "encoding"), [("Zürich", "cp1252"), ("Нижний Новгород", "cp1251"), ("東京の物流センター", "cp932")]
)
def test_code_page_is_named_with_a_word_as_it_was_read(name, encoding):
    fleet, notes = read(sites=f"Site,Name,X,Y\nHUB,{name},0,0\n".encode(encoding))
    assert fleet.sites[0].name == name
    assert notes[0].startswith(f"sites.csv, line 2: read as {encoding}, which gives '{name[:5]}")


def test_code_page_can_be_chosen():
    fleet, notes = read(MONDAY | {"encoding": "cp1250"}, sites="Site,Name,X,Y\nHUB,Łódź,0,0\n".encode("cp1250"))
    assert (fleet.sites[0].name, notes) == ("Łódź", ["orders: no table gives any, so the fleet starts without work"])


def window_of(cell, column="Window", **settings):
    book = workbook(Orders=[["To", column], ["A", cell]])
    return read(MONDAY | settings, sites=PLANE, book=book)[0].orders[0].delivery_window


@pytest.mark.parametrize(
    "cell",
    [
        *("2027-01-12T18:30", "2027-01-12 18:30:00", "2027-01-13T00:30Z", "2027-01-12T19:30-05:00", "2027/1/12 18:30"),
        *(
            "Tue 18:30",
            "tuesday, 6:30 p.m.",
            "Tues 1830",
            "12.01.2027 18:30",
            "12-Jan-27 18:30",
            "Jan 12th, 2027 6:30pm",
        ),
        (datetime(2027, 1, 12, 18, 29, 59, 997_000), "m/d/yy h:mm"),  # noqa: DTZ001
        46399.7708333333,
    ],
    ids=str,
)
def test_same_time(cell):
    assert window_of(cell, "Deliver by") == (None, datetime.fromisoformat("2027-01-12T18:30-06:00"))


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("6:30 PM", ["Mon 11 18:30", "Mon 11 18:30"]),
        ((time(18, 30), "h:mm AM/PM"), ["Mon 11 18:30", "Mon 11 18:30"]),
        ("06:00-09:00", ["Mon 11 06:00", "Mon 11 09:00"]),
        ("12 AM to 12:30 AM", ["Tue 12 00:00", "Tue 12 00:30"]),
        ("10 PM \u2013 2 AM", ["Mon 11 22:00", "Tue 12 02:00"]),
        ("Sat 20:00 - Mon 06:00", ["Sat 16 20:00", "Mon 18 06:00"]),
        ("by noon", [None, "Mon 11 12:00"]),
        ("after 0900", ["Mon 11 09:00", None]),
        ("1/13/27", ["Wed 13 00:00", "Wed 13 23:59"]),
        ("13/01", ["Wed 13 00:00", "Wed 13 23:59"]),
        ((date(2027, 1, 13), "d/m/yy"), ["Wed 13 00:00", "Wed 13 23:59"]),
        ((date(2027, 1, 13), "d/m/yy h:mm"), ["Wed 13 00:00", "Wed 13 00:00"]),
    ],
    ids=str,
)
def test_window(cell, expected):
    assert faces(window_of(cell)) == expected


def test_date_and_times_in_columns_of_their_own():
    fleet, _ = read(sites=PLANE, orders="To,Date,Earliest,Latest\nA,2027-01-14,22:00,02:00\n")
    assert faces(fleet.orders[0].delivery_window) == ["Thu 14 22:00", "Fri 15 02:00"]


def test_ambiguous_date_names_its_cell_and_the_option():
    book = workbook(Orders=[["To", "Due"], ["A", "03/04/2027"], ["B", "05/04/2027"]])
    assert faults(sites=PLANE, book=book) == [
        "book.xlsx, sheet 'Orders', row 2, column B (Due): '03/04/2027' is March 4 or 3 April: "
        "give --set date_order=mdy or --set date_order=dmy (and 1 more in this sheet)"
    ]
    assert window_of("03/04/2027", date_order="dmy")[0].date() == date(2027, 4, 3)
    assert window_of("03/04/2027", date_order="mdy")[0].date() == date(2027, 3, 4)


def test_other_dates_of_the_sheet_settle_the_order():
    fleet, _ = read(sites=PLANE, orders="To,Due\nA,03/04/2027\nB,25/04/2027\n")
    assert fleet.orders[0].delivery_window[1].date() == date(2027, 4, 3)


def test_hours_that_the_clocks_repeat_or_skip():
    assert faults(sites=PLANE, orders="To,Due\nA,2027-11-07 01:30\nB,2027-03-14 02:30\n") == [
        "orders.csv, row 2, column B (Due): 2027-11-07 01:30 occurs twice in America/Chicago, as the clocks go back: "
        "give --set repeated_hour=first or --set repeated_hour=second",
        "orders.csv, row 3, column B (Due): 2027-03-14 02:30 does not exist in America/Chicago: the clocks skip it",
    ]
    assert window_of("2027-11-07 01:30", repeated_hour="first")[0].isoformat() == "2027-11-07T01:30:00-05:00"
    assert window_of("2027-11-07 01:30", repeated_hour="second")[0].isoformat() == "2027-11-07T01:30:00-06:00"


def test_ambiguous_number_names_its_cell_and_the_option():
    orders = "To;Weight\nA;1.234\n"
    assert faults(sites=PLANE, orders=orders) == [
        "orders.csv, row 2, column B (Weight): '1.234' is 1.234 or 1234: "
        "give --set decimal=point or --set decimal=comma"
    ]
    assert read(MONDAY | {"decimal": "comma"}, sites=PLANE, orders=orders)[0].orders[0].weight == 1234
    assert read(sites=PLANE, orders=f"{orders}B;2,5\n")[0].orders[0].weight == 1234


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Service", "90"), ("Service", "1:30"), ("Service", "1.5 h"), ("Dwell (hrs)", 1.5), ("Dwell", (0.0625, "h:mm"))],
)
def test_same_duration(heading, cell):
    fleet, _ = read(book=workbook(Sites=[["Site", "X", "Y", heading], ["HUB", 0, 0, cell]]))
    assert fleet.sites[0].service_minutes == 90


def test_all_faults_are_listed_with_their_cells():
    book = workbook(
        Sites=[["Site", "Lat", "Lon"], ["HUB", 41.9, -87.6], ["Aurora", 41.8, -88.3], ["B"], ["HUB", 42, -88]],
        Orders=[
            ["Order", "To", "Qty", "Weight", "Window"],
            [1, "Auroa", 1.5],
            [2, "Aurora", 0, "#REF!"],
            [2, "aurora", 1, -5, "soon"],
            [4, "HUB"],
            [5, "Aurora", 1, "5 kg"],
            [6, "Aurora", 1, "5 lb"],
        ],
        Rules=[["Speed", 0], ["Max wieght", 10]],
    )
    assert [fault.removeprefix("book.xlsx, sheet ") for fault in faults(book=book)] == [
        "'Rules', row 2, column A: 'Max wieght' is not a setting; did you mean 'max_weight'?",
        "'Sites', row 5, column A (Site): 'HUB' repeats book.xlsx, sheet 'Sites', row 2, column A (Site)",
        "'Orders', row 2, column B (To): 'Auroa' is not a site of this fleet; did you mean 'Aurora'?",
        "'Orders', row 2, column C (Qty): should be a whole number, 0 or more, not '1.5'",
        "'Orders', row 3, column D (Weight): holds the error #REF!",
        "'Orders', row 3, column C (Qty): should be greater than or equal to 1, not 0",
        "'Orders', row 4, column E (Window): 'soon' is not a time such as 2027-01-11 18:30, Tue 18:30 or 6:30 PM",
        "'Orders', row 4, column D (Weight): should be greater than or equal to 0, not -5.0",
        "'Orders', row 7, column D (Weight): is in lb, and other weights are in kg; use one unit",
        "'Rules', row 1, column B (Speed): should be greater than or equal to 0.1, not 0.0",
        "'Orders', row 4, column A (Order): '2' repeats book.xlsx, sheet 'Orders', row 3, column A (Order)",
        "'Orders', row 5: goes from 'HUB' to the same site; `from` and `to` default to the depot",
        "'Sites', row 4: 'B' needs lat and lon or a ZIP code, as no distances are given",
    ]


def test_whatever_is_not_used_is_named():
    orders = "Monday\nTo,Weight,Phone\nA,5,1\nTo,Weight,Phone\n,,call Bob\nB,6\nTotal,11\n"
    fleet, notes = read(sites=PLANE, orders=orders, book=workbook(Cover=[["Our plan"]]))
    assert [order.id for order in fleet.orders] == ["to-A", "to-B"]
    assert notes == [
        "orders.csv, row 1: 'Monday' is above the header, and was not used",
        "orders.csv, row 4: repeats the header, and was not used",
        "orders.csv, row 5: was not used: it holds 'call Bob', and nothing in a used column",
        "orders.csv, row 7: is a total, and was not used",
        "orders.csv: columns not used: C (Phone)",
        "book.xlsx, sheet 'Cover': holds no table, and was not used",
    ]


@pytest.mark.parametrize(
    ("orders", "fault"),
    [
        ("To,Weight\nA,1,5\n", "orders.csv, row 2: has more cells than the header"),
        ('To,Weight\n"A,1\nB,2\n', "orders.csv, row 2: has a quote that is not closed"),
        ("To,Weight,weight\nA,1,2\n", "orders.csv, row 1, column C (weight): repeats the heading of column B"),
        ("Ziel,Gewicht\nA,1\n", "orders.csv: has no header with the columns of orders"),
        (b"\x89PNG\r\n\x1a\n\0\0", "orders.csv: is neither text nor an .xlsx workbook"),
        (workbook(Orders=[["To"], ["A"]])[:-40], "orders.xlsx: is damaged"),
    ],
    ids=lambda _: "",
)
def test_rows_are_not_lost_to_a_broken_file(orders, fault):
    (found,) = faults(sites=PLANE, orders=orders)
    assert found.startswith(fault)


def test_sheets_and_columns_can_be_named():
    names = {"sheet.touren": "orders", "column.Ziel": "to", "column.Gewicht": "weight"}
    order = read(MONDAY | names, sites=PLANE, touren="Ziel;Gewicht\nA;1,5\n")[0].orders[0]
    assert (order.destination, order.weight) == ("A", 1.5)
    assert faults(MONDAY | {"column.Zeil": "to"}, sites=PLANE) == ["--set column.Zeil: there is no such column"]
