"""Files into the console, and plans out of it."""

from uuid import uuid4

from playwright.sync_api import expect

from tests.browser.test_console import MARKUP, NIGHT, Console

SITES = "id,lat,lon\nHUB,41,-88\nEAST,41,-87\n"
ORDERS = f"id,to,quantity,deliver by,{MARKUP}\none,EAST,1,03/04/2027 09:00,x\n"


def choose(dialog, **texts):
    files = [{"name": f"{name}.csv", "mimeType": "text/csv", "buffer": text.encode()} for name, text in texts.items()]
    dialog.get_by_label("Files", exact=True).set_input_files(files)


def test_a_fleet_is_checked_settled_and_imported_and_says_that_its_distances_are_estimated(page, service):
    opened, name = page(f"/console/#key={service.key}"), f"sheet-{uuid4().hex[:8]}"
    opened.get_by_role("button", name="New fleet").click()
    dialog = opened.get_by_role("dialog")
    check, keep = (dialog.get_by_role("button", name=label, exact=True) for label in ("Check", "Import"))
    choose(dialog, sites=SITES, orders=ORDERS + "two,EAST,many,,\n")
    dialog.get_by_text("Settings").click()
    for field, value in ("Fleet id", name), ("Time zone", "America/Chicago"), ("Start", "2027-03-03T20:00"):
        dialog.get_by_label(field).fill(value)
    dialog.get_by_label("Mode").select_option("linehaul")
    dialog.get_by_label("Hours of service").select_option(label="US: 60 hours in 7 days")
    dialog.get_by_label("Trucks leave").select_option("late")
    dialog.get_by_label("Firm before leaving").fill("1:30")
    dialog.get_by_label("Others").fill("depot=HUB\nclock=events")
    check.click()
    expect(dialog.get_by_role("region", name="Faults").locator("li")).to_contain_text(["row 2", "row 3"])
    expect(dialog.get_by_label("03/04 means")).to_have_attribute("aria-invalid", "true")
    expect(keep).to_be_disabled()
    dialog.get_by_label("03/04 means").select_option("dmy")
    choose(dialog, sites=SITES, orders=ORDERS)
    check.click()
    expect(dialog).to_contain_text("Line-haul, 2 sites, 1 order, as many vehicles as needed.")
    expect(dialog.get_by_role("region", name="Notes")).to_contain_text(MARKUP)
    assert service.client.get(f"/v1/fleets/{name}").status_code == 404
    keep.click()
    expect(opened.locator(".figures")).to_contain_text("estimated, not by road")
    expect(opened.locator(".heading")).to_contain_text("Nothing needs attention")
    fleet = service.client.get(f"/v1/fleets/{name}").json()
    assert fleet["rules"]["hours_of_service"] == "us-60-7"
    assert [fleet["rules"][rule] for rule in ("departure", "notice_minutes", "firm_minutes")] == ["late", 30, 90]
    [order] = fleet["orders"]
    assert order["delivery_window"][1].startswith("2027-04-03T09:00")


def test_the_proposed_notice_gives_way_to_that_of_the_files(page, service):
    opened, name = page(f"/console/#key={service.key}"), f"sheet-{uuid4().hex[:8]}"
    opened.get_by_role("button", name="New fleet").click()
    dialog = opened.get_by_role("dialog")
    settings = f"id,{name}\nmode,linehaul\ntimezone,UTC\ndepot,HUB\nnotice,0\n"
    choose(dialog, settings=settings, sites=SITES, orders="id,to\none,EAST\n")
    dialog.get_by_role("button", name="Check", exact=True).click()
    expect(dialog).to_contain_text("get 0 minutes of notice")
    dialog.get_by_role("button", name="Import", exact=True).click()
    expect(opened.locator(".heading")).to_contain_text(name)
    assert service.client.get(f"/v1/fleets/{name}").json()["rules"].get("notice_minutes", 0) == 0


def test_a_sheet_of_orders_is_added_once_and_the_plan_is_downloaded(page, service):
    console = Console(page, service, NIGHT)
    sheet = "id,from\nback-1,EAST\nback-2,WEST\n"
    console.press("Import orders")
    choose(console.dialog, orders=sheet)
    console.press("Check")
    expect(console.dialog).to_contain_text("2 new rows, 0 sent before.")
    assert console.events() == []
    console.press("Import")
    expect(console.page.locator("#notice")).to_contain_text("reflects the 2 events")
    console.press("Import orders")
    choose(console.dialog, orders=sheet)
    console.press("Check")
    expect(console.dialog).to_contain_text("0 new rows, 2 sent before.")
    console.press("Close")
    console.press("Download")
    saved = {}
    for label in "CSV", "Workbook":
        with console.page.expect_download() as download:
            console.press(label)
        saved[download.value.suggested_filename.removeprefix(console.id)] = download.value.path().read_bytes()
    assert b"back-2" in saved["-plan-2.csv"]
    assert saved["-plan-2.xlsx"].startswith(b"PK")
    console.press("GeoJSON")
    expect(console.dialog.get_by_role("alert")).to_contain_text("lat")
