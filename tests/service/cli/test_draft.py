import json
import subprocess
import sys

from service.cli.draft_report import _cells
from tests.solvers.local.days import scattered


def test_a_day_is_balanced_step_by_step_and_published(tmp_path):
    (tmp_path / "day.json").write_text(json.dumps(scattered(3)))

    def draft(*options):
        command = [sys.executable, "-m", "service.cli.main", "draft", tmp_path / "day.json", tmp_path / "drafts.jsonl"]
        return subprocess.run([*command, "--time-limit", "0.4", *options], capture_output=True, text=True, timeout=300)

    front = json.loads(draft("--front", "distance_range", "--plot", tmp_path / "front.svg", "--json").stdout)
    assert "<svg" in (tmp_path / "front.svg").read_text()
    assert "Draft 2, from 1: take trade-off 2" in draft("--take", "2").stdout
    plan = json.loads(draft("--publish", "2", "--json").stdout)
    assert plan["summary"]["distance_range"] <= front["tradeoffs"][1]["figures"]["distance_range"]
    refused = draft("--limit", "distanse=5")
    assert (refused.returncode, "goal.limits.distanse" in refused.stderr) == (2, True)
    nowhere = draft("--front", "distance_range", "--plot", tmp_path / "missing" / "front.svg")
    assert (nowhere.returncode, "there is no folder" in nowhere.stderr) == (2, True)
    assert len((tmp_path / "drafts.jsonl").read_text().splitlines()) == 2


def test_figures_stand_under_their_headings_in_whatever_order_they_were_saved():
    figures = {"stops_range": 5, "weight_range": 4, "distance_range": 2, "distance": 1}
    assert _cells(figures) == ["1", "2", "", "4", "5"]
