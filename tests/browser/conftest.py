"""The system's Chromium, and a real service with its workers for it to visit."""

import os
import shutil
from dataclasses import dataclass
from pathlib import Path

import httpx
import pytest
from playwright.sync_api import expect, sync_playwright

from tests.running import OPERATOR_KEY, Hostler

_BROWSERS = ("chromium", "chromium-browser", "google-chrome")
_STAY_OFFLINE = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
_PATIENCE_MILLISECONDS = 30_000


@dataclass(frozen=True)
class Service:
    url: str
    key: str
    client: httpx.Client
    command: Hostler
    data: Path


@pytest.fixture(scope="session")
def chromium():
    program = next(filter(None, map(shutil.which, _BROWSERS)), None)
    if program is None:
        reason = "the browser tests need Chromium on PATH; on Debian, install chromium"
        (pytest.fail if os.environ.get("HOSTLER_REQUIRE_BROWSER") == "1" else pytest.skip)(reason)
    return program


@pytest.fixture(scope="module")
def browser(chromium):
    """Playwright keeps an event loop running, and `asyncio.run` would fail in any test that it outlived."""
    expect.set_options(timeout=_PATIENCE_MILLISECONDS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=_STAY_OFFLINE)


@pytest.fixture(scope="session")
def service(chromium, tmp_path_factory):
    """Shared by all the tests, so each makes a fleet with an id of its own. No improver changes a plan unasked."""
    folder = tmp_path_factory.mktemp("service")
    options = ["--workers", 1, "--improvers", 0, "--time-limit", 0.2, "--search-time-limit", 0.3]
    command = Hostler(folder / "output.log", "serve", "--data", folder / "data", *options)
    try:
        client = command.client()
        yield Service(str(client.base_url).rstrip("/"), OPERATOR_KEY, client, command, folder / "data")
    finally:
        command.close()


@pytest.fixture
def page(browser, service):
    """`page("/console/", viewport=...)` opens a path in a profile of its own. A script's error fails the test."""
    contexts, errors = [], []

    def open_page(path=None, **options):
        contexts.append(browser.new_context(base_url=service.url, **options))
        contexts[-1].set_default_timeout(_PATIENCE_MILLISECONDS)
        opened = contexts[-1].new_page()
        opened.on("pageerror", lambda error: errors.append(str(error)))
        opened.on("console", lambda line: "Content Security Policy" in line.text and errors.append(line.text))
        if path:
            opened.goto(path)
        return opened

    yield open_page
    for context in contexts:
        context.close()
    assert errors == []
