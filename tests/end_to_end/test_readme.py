import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
README = (ROOT / "README.md").read_text(encoding="utf-8")


def shell_blocks(heading):
    section = README.partition(f"## {heading}\n")[2].partition("\n## ")[0]
    blocks = re.findall(r"```sh\n(.*?)```", section, re.DOTALL)
    return [block.replace(".venv/bin/hostler", f"'{sys.executable}' -m service.cli.main") for block in blocks]


def output_of(script):
    environment = os.environ | {"no_proxy": "*"}
    done = subprocess.run(["sh", "-ec", script], cwd=ROOT, env=environment, capture_output=True, text=True, timeout=180)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def documents_in(text):
    while text := text.lstrip():
        document, end = json.JSONDecoder().raw_decode(text)
        yield document
        text = text[end:]


@pytest.fixture
def address(tmp_path):
    """The README's service, but on a free port."""
    command = shell_blocks("From a new fleet to a driver's feed")[0]
    environment = {name: value for name, value in os.environ.items() if not name.startswith("HOSTLER_")}
    with subprocess.Popen(
        ["sh", "-c", f"exec env {command}"],
        cwd=tmp_path,
        env=environment | {"HOSTLER_PORT": "0", "HOSTLER_LOG_LEVEL": "error"},
        stdout=subprocess.PIPE,
        text=True,
    ) as server:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+", server.stdout.readline())[0]
        finally:
            server.send_signal(signal.SIGINT)


def test_curl_examples_lead_from_a_new_fleet_to_a_drivers_feed(address):
    script = "".join(shell_blocks("From a new fleet to a driver's feed")[1:])
    _, first, accepted, second, changes, feed = documents_in(
        output_of(script.replace("http://127.0.0.1:8000", address))
    )
    assert (first["version"], first["unassigned"], accepted) == (1, [], {"sequence": 1})
    assert (changes["assigned"], changes["vehicles"]) == (["late-RFD"], ["T1"])
    assert feed["routes"] == second["routes"]
    assert "late-RFD" in [move["order"] for stop in feed["routes"][0]["stops"] for move in stop["load"]]


def test_excerpt_is_what_the_example_prints():
    [script] = shell_blocks("Without a server")
    excerpt = re.search(r"\n\n```\n(.*?)```", README, re.DOTALL)[1]
    assert excerpt in output_of(script)


def test_links_lead_to_files():
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    links = [(page, link) for page in pages for link in re.findall(r"\]\(([\w./-]+)[#)]", page.read_text("utf-8"))]
    assert links
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []
