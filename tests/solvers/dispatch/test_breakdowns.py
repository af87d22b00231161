from tests.solvers.runs import Run, at, fleet_document, loaded, reasons, times, way, window

OUT = [
    {"id": "near", "to": "A", "delivery_window": window(None, 60)},
    {"id": "far", "to": "C", "pickup_window": window(0, 10)},
]


def test_another_tractor_fetches_the_load_and_the_empty_and_every_terminal_is_balanced():
    run = Run(fleet_document(OUT, vehicles=2))
    run.send("vehicle.broke_down", 70, vehicle="V1", site="A")
    broken, rescue = run.plan.routes
    assert (broken.broken_down, way(broken), times(broken)[-1]) == (True, ["HUB", "A", "A"], 70)
    assert (rescue.vehicle, way(rescue), loaded(rescue)) == ("V2", ["HUB", "A", "C", "HUB"], {"far": 1})
    assert [stop.empties for stop in rescue.stops] == [0, 1, 2, 0]
    assert (run.plan.summary.trailer_imbalance, run.plan.warnings) == ({}, [])


def test_without_a_place_the_last_site_is_assumed_until_one_is_confirmed():
    run = Run(fleet_document(OUT, vehicles=2))
    run.send("vehicle.broke_down", 30, vehicle="V1")
    assert (way(run.route("R1")), [warning.code for warning in run.plan.warnings]) == (
        ["HUB", "HUB"],
        ["confirm_place"],
    )
    assert {"far", "near"} <= loaded(run.route("R2")).keys(), "both are free of their windows"
    run.send("vehicle.broke_down", 30, vehicle="V1", site="A")
    assert (way(run.route("R1")), run.plan.warnings) == (["HUB", "A"], [])
    assert [way(route) for route in run.plan.routes[1:]] == [["HUB", "A", "C", "HUB"]]


def test_a_stranded_load_is_delivered_late_rather_than_left():
    run = Run(fleet_document([{"id": "far", "to": "C", "delivery_window": window(None, 125)}], vehicles=2))
    run.send("vehicle.broke_down", 65, vehicle="V1", site="A")
    assert [(late.order, late.amount, late.cause) for late in run.plan.violations] == [
        ("far", 60, "vehicle.broke_down e1")
    ]


def test_a_roadside_position_becomes_a_place_to_fetch_from():
    sites = [{"id": "HUB", "lat": 40, "lon": -90}, {"id": "A", "lat": 41, "lon": -90}]
    run = Run(fleet_document([{"id": "out", "to": "A"}], vehicles=2, sites=sites))
    run.send("vehicle.broke_down", 40, vehicle="V1", position={"lat": 40.5, "lon": -90})
    assert [way(route) for route in run.plan.routes] == [["HUB", "roadside-R1"], ["HUB", "roadside-R1", "A", "HUB"]]
    assert [(site.id, site.lat) for site in run.plan.roadside_sites] == [("roadside-R1", 40.5)]


def test_a_route_that_has_not_left_keeps_its_ids_on_another_vehicle():
    run = Run(fleet_document([{"id": "out", "to": "A", "pickup_window": window(100, None)}], vehicles=2))
    run.send("vehicle.broke_down", 10, vehicle="V1")
    assert [(change.route, change.kind) for change in run.changes.routes] == [("R1", "reassigned")]
    assert (run.changes.vehicles, [stop.id for stop in run.route("R1").stops]) == (
        ["V1", "V2"],
        ["R1-1", "R1-2", "R1-3"],
    )


def test_with_no_other_vehicle_the_load_waits_for_the_repair():
    run = Run(fleet_document(OUT, vehicles=1))
    run.send("vehicle.broke_down", 70, vehicle="V1", site="A")
    assert (reasons(run.plan), run.plan.summary.trailer_imbalance) == ({"far": "no_vehicle"}, {"A": 2})
    run.send("vehicle.repaired", 300, vehicle="V1")
    assert (reasons(run.plan), run.plan.summary.trailer_imbalance, times(run.route("R1"))) == (
        {},
        {},
        [0, 60, 360, 480],
    )


def test_a_vehicle_that_is_repaired_a_night_later_sets_off_from_home():
    run = Run(fleet_document(OUT, vehicles=1))
    run.send("vehicle.broke_down", 70, vehicle="V1", site="A")
    run.send("vehicle.repaired", 900, vehicle="V1")
    assert (reasons(run.plan), way(run.route("R2")), times(run.route("R2"))[0]) == ({}, ["HUB", "A", "C", "HUB"], 900)


def test_a_vehicle_is_planned_again_from_the_time_that_it_is_due_back():
    run = Run(fleet_document(OUT, vehicles=1))
    run.send("vehicle.broke_down", 70, vehicle="V1", site="A", until=at(200))
    assert (reasons(run.plan), times(run.route("R1"))) == ({}, [0, 60, 260, 380])


def test_a_breakdown_told_late_undoes_what_the_clock_had_assumed():
    run = Run(fleet_document(OUT, vehicles=2))
    run.send("clock.advanced", 200)
    run.send("vehicle.broke_down", 70, vehicle="V1", site="A")
    assert (times(run.route("R1"))[-1], times(run.route("R2"))[0], loaded(run.route("R2"))) == (70, 200, {"far": 1})


def test_a_late_report_can_show_that_the_vehicle_broke_down_on_the_road():
    run = Run(fleet_document(OUT, vehicles=2))
    run.send("vehicle.broke_down", 250, vehicle="V1", site="A")
    assert "by the plan V1 was at home" in run.changes.notes[0]
    run.send("stop.completed", 240, stop="R1-2")
    assert (run.route("R1").broken_down, loaded(run.route("R2"))) == (True, {"far": 1})


def test_a_vehicle_that_never_reported_leaving_is_cut_short_until_its_driver_says_more():
    run = Run(fleet_document(OUT, vehicles=2, progress="reported"))
    run.send("vehicle.broke_down", 70, vehicle="V1")
    assert (way(run.route("R1")), [warning.code for warning in run.plan.warnings]) == (
        ["HUB", "HUB"],
        ["confirm_place"],
    )
    assert run.send("stop.completed", 62, only_vehicle="V1", stop="R1-2").status == "applied"
    assert [(way(route), loaded(route)) for route in run.plan.routes if route.vehicle == "V2"] == [
        (["HUB", "A", "C", "HUB"], {"far": 1})
    ]


def test_a_stop_that_was_reported_reached_stays_when_the_breakdown_is_further_on():
    run = Run(fleet_document(OUT, vehicles=2, progress="reported"))
    run.send("stop.arrived", 60, stop="R1-2")
    run.send("vehicle.broke_down", 130, vehicle="V1", site="B")
    assert (way(run.route("R1")), loaded(run.route("R2"))) == (["HUB", "A", "B"], {"far": 1})
    assert run.send("stop.completed", 65, stop="R1-2").status == "applied"
    assert times(run.route("R1")) == [0, 65, 130]


def test_the_place_can_be_corrected_until_a_driver_reports_fetching_the_load():
    for reported, status in (False, "applied"), (True, "rejected"):
        run = Run(fleet_document([{"id": "far", "to": "C"}], vehicles=3))
        run.send("vehicle.broke_down", 70, vehicle="V1")
        if reported:
            run.send("stop.completed", 71, stop="R2-1")
        assert run.send("vehicle.broke_down", 95, vehicle="V1", site="A").status == status
        fetches = [stop.site for route in run.plan.routes[1:] for stop in route.stops if stop.load]
        assert (fetches, run.plan.summary.trailer_imbalance) == (["HUB" if reported else "A"], {})


def test_a_load_too_far_off_for_one_route_comes_by_way_of_the_hub():
    run = Run(fleet_document([{"id": "far", "to": "C"}], vehicles=2, rules={"max_route_distance": 250}))
    run.send("vehicle.broke_down", 50, vehicle="V1", site="D")
    assert [way(route) for route in run.plan.routes[1:]] == [["HUB", "D", "HUB"], ["HUB", "C", "HUB"]]
    assert (run.plan.unassigned, times(run.route("R3"))[0]) == ([], 150)


def test_a_repaired_vehicle_takes_over_routes_that_were_queueing():
    orders = [{"id": f"{way}-{site}", way: site, "quantity": 2} for site in "BC" for way in ("to", "from")]
    run = Run(fleet_document(orders, vehicles=2))
    run.send("vehicle.broke_down", 0, vehicle="V2")
    run.send("vehicle.repaired", 20, vehicle="V2")
    assert sorted(times(route)[0] for route in run.plan.routes) == [0, 20]
