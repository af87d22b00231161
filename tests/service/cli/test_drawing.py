import json
import math
from html.parser import HTMLParser
from itertools import combinations
from xml.etree import ElementTree

import pytest

from schemas.formats.drawings.site_layout import lay_out
from schemas.parsing import parse_fleet
from schemas.plan import Plan
from service.cli.drawing import draw

SVG = "{http://www.w3.org/2000/svg}"
MARKUP = "<script>$x^2$ & </svg>"
CORNERS = {"HUB": (0, 0), "A": (50, 0), "B": (-100, 20), "C": (10, 80), "D": (60, -70)}
NO_ROUTES = Plan(fleet="night", routes=[])


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts, self.attributes = [], [], set()
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, text):
        self.texts.append(text)


def by_distances(night, sites):
    distance = [[math.dist(a, b) for b in CORNERS.values()] for a in CORNERS.values()]
    return parse_fleet(night | {"sites": sites, "travel": {"sites": list(CORNERS), "distance": distance}})


def test_the_map_names_sites_and_dashes_only_empty_legs(hostler, write, night, tmp_path):
    night["sites"][1]["name"] = MARKUP
    del night["orders"][1]
    done = hostler("solve", write("night.json", night), "--json", "--draw", "plan.svg")
    assert json.loads(done.stdout)["summary"]["empty_distance"] == 50
    svg = ElementTree.parse(tmp_path / "plan.svg")
    assert {"HUB", MARKUP, "B"} <= {text.text for text in svg.iter(f"{SVG}text")}
    legs = {
        leg.find(f"{SVG}title").text: leg.find(f"{SVG}path").get("stroke-dasharray")
        for leg in svg.iterfind(f"{SVG}g[@class]")
    }
    assert legs == {"HUB to A, loaded: R1 (V1)": "none", "A to HUB, empty: R1 (V1)": "5 4"}


def test_the_page_of_a_replay_holds_its_last_plan_as_text(hostler, write, night, tmp_path):
    night["orders"].append({"id": "<b>too soon", "to": "B", "delivery_window": [None, "2027-01-11T20:10"]})
    events = write(
        "events.jsonl",
        {"id": "1", "type": "site.added", "data": {"id": "N", "name": MARKUP, "x": 0, "y": 30}},
        {"id": "2", "type": "pickup.requested", "data": {"id": "late", "from": "N"}},
    )
    done = hostler("replay", write("night.json", night), events, "--json", "--draw", "plan.html")
    [unassigned] = json.loads(done.stdout.splitlines()[-1])["unassigned"]
    page = Page(tmp_path / "plan.html")
    assert {MARKUP, f"{MARKUP} (N)", "<b>too soon", unassigned["detail"], "Gap to the bound"} <= set(page.texts)
    assert any("load late" in text for text in page.texts)
    assert page.tags.count("svg") == 2
    assert not {"script", "b", "link"} & set(page.tags)
    assert not {"src", "href"} & page.attributes


@pytest.mark.parametrize(("name", "cause"), [("plan.png", "should end in .svg or .html"), ("no/a.svg", "no folder")])
def test_a_bad_name_is_refused_before_planning(hostler, write, night, name, cause):
    done = hostler("solve", write("night.json", night), "--draw", name)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr


def test_a_lone_site_and_no_route_can_be_drawn(night, tmp_path):
    fleet = parse_fleet(night | {"sites": [{"id": "HUB"}], "travel": {"lanes": []}, "orders": []})
    draw(tmp_path / "plan.html", fleet, NO_ROUTES)
    assert "HUB" in Page(tmp_path / "plan.html").texts


def test_sites_without_coordinates_keep_their_distances(night):
    fleet = by_distances(night, [{"id": name} for name in CORNERS])
    points, estimated = lay_out(fleet, NO_ROUTES, fleet.sites)
    scales = [abs(points[a] - points[b]) / math.dist(CORNERS[a], CORNERS[b]) for a, b in combinations(CORNERS, 2)]
    assert estimated == len(CORNERS)
    assert max(scales) == pytest.approx(min(scales), rel=0.02)


def test_a_site_without_coordinates_takes_its_place_among_the_others(night):
    sites = [{"id": name} if name == "C" else {"id": name, "x": x, "y": y} for name, (x, y) in CORNERS.items()]
    fleet = by_distances(night, sites)
    points, estimated = lay_out(fleet, NO_ROUTES, fleet.sites)
    assert (estimated, points["A"]) == (1, 50)
    assert points["C"] == pytest.approx(10 + 80j, abs=2)
