"""`hostler link` and `export`, and the page that the link opens."""

from uuid import uuid4

import pytest
from playwright.sync_api import expect
from typer.testing import CliRunner

from service.cli.main import app
from tests.fleets import event, night, pickup

VEHICLE = "Züg 1+2 & #3"


@pytest.fixture
def fleet(service):
    name = f"night-{uuid4().hex[:8]}"
    service.client.put(f"/v1/fleets/{name}", json=night(id=name, vehicles=[{"id": VEHICLE}])).raise_for_status()
    return name


@pytest.fixture
def run(service):
    settings = {"HOSTLER_URL": service.url, "HOSTLER_KEY": service.key}
    settings |= {"HOSTLER_KEY_FILE": None, "HOSTLER_PUBLIC_URL": None}
    return lambda *arguments: CliRunner().invoke(app, list(map(str, arguments)), env=settings, catch_exceptions=False)


def test_the_printed_link_opens_the_drivers_page_and_its_key_stays_private(run, fleet, page, service, tmp_path):
    made = run("link", fleet, VEHICLE, "--qr", tmp_path / "cab.png")
    opened = page(made.stdout.strip())
    expect(opened.get_by_role("heading", level=1)).to_have_text(VEHICLE)
    assert "A phone cannot reach this address" in made.stderr
    assert (tmp_path / "cab.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "cab.png").stat().st_mode & 0o777 == 0o600
    assert made.stdout.strip().rpartition("=")[2] not in service.command.output


def test_a_bad_public_address_is_named_by_its_option(run, fleet):
    refused = run("link", fleet, VEHICLE, "--public-url", "dispatch")
    assert (refused.exit_code, refused.stdout) == (2, "")
    assert refused.stderr.startswith("--public-url: ")


def test_the_command_writes_what_the_api_serves(run, fleet, service, tmp_path):
    path, file = f"/v1/fleets/{fleet}", tmp_path / "plan.csv"
    service.client.get(f"{path}/plan?wait=30")
    additions = [event("site", "site.added", id="N", name="North yard", x=0, y=90), pickup("late", "N")]
    service.client.post(f"{path}/events", json=additions)
    service.client.get(f"{path}/plan?through=2&wait=30")
    assert run("export", fleet, file).stdout == f"Wrote plan 2 of {fleet} to {file}.\n"
    assert file.read_bytes() == service.client.get(f"{path}/plan.csv").content
    assert b"North yard" in file.read_bytes()
    run("export", fleet, file, "--plan", 1)
    assert b"North yard" not in file.read_bytes()
    assert run("export", fleet, file, "--plan", 9).exit_code == 2
