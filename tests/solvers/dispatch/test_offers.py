import pytest

from tests.solvers.runs import Run, at, fleet_document, window

OUT = [{"id": "out", "to": "C", "quantity": 2, "pickup_window": window(100, None)}]


def offer(run, name, time=1, site="A", **terms):
    run.send("backhaul.offered", time, id=name, **{"from": site, **terms})


def answers(run):
    return {answer.order: (answer.status, answer.reason) for answer in run.plan.offers}


def test_an_offer_that_pays_for_its_detour_is_accepted_at_once():
    run = Run(fleet_document(OUT, rules={"cost_per_distance": 2}))
    offer(run, "on-the-way", revenue=1)
    assert (answers(run), run.plan.offers[0].routes) == ({"on-the-way": ("accepted", None)}, ["R1"])


def test_an_offer_that_does_not_pay_is_declined_with_the_figures():
    run = Run(fleet_document(OUT, rules={"cost_per_distance": 2}))
    offer(run, "far", site="D", revenue=150)
    assert answers(run) == {"far": ("declined", "unprofitable")}
    assert run.plan.unassigned[0].detail == "the detour of 100 mi costs 200.00; it pays 150.00"


def test_an_offer_gets_no_route_of_its_own():
    run = Run(fleet_document())
    offer(run, "alone", revenue=9999)
    assert (run.plan.routes, answers(run)) == ([], {"alone": ("declined", "no_room")})


def test_a_provisional_offer_yields_to_a_better_one_until_its_answer_is_due():
    run = Run(fleet_document(OUT))
    offer(run, "low", revenue=100, quantity=2, answer_by=at(50))
    offer(run, "high", revenue=300, quantity=2, answer_by=at(50))
    assert [(answer.order, answer.routes) for answer in run.plan.offers] == [("low", []), ("high", ["R1"])]
    run.send("clock.advanced", 50)
    offer(run, "highest", time=51, revenue=900, quantity=2)
    assert {name: status for name, (status, _) in answers(run).items()} == {
        "low": "declined",
        "high": "accepted",
        "highest": "declined",
    }


def test_a_provisional_offer_yields_to_a_job():
    run = Run(fleet_document(OUT, vehicles=1, end=at(350)))
    offer(run, "offer", revenue=100, quantity=2, answer_by=at(50))
    run.send("pickup.requested", 2, id="job", quantity=2, **{"from": "C"})
    assert (len(run.carriers("job")), run.carriers("offer")) == (1, [])


METHODS = [(mode, method) for mode in ("linehaul", "dedicated", "truckload", "local") for method in ("best", "classic")]
METHODS.append(("linehaul", "lagrangian"))
every_method = pytest.mark.parametrize(("mode", "method"), METHODS)
sharing_a_truck = pytest.mark.parametrize(("mode", "method"), [each for each in METHODS if each[0] != "truckload"])
PLACES = {"HUB": (0, 0), "B": (120, 0), "P": (130, 0), "C": (0, 60), "M": (60, 0)}


def out_to_b(mode, method="best", more=(), vehicles=1, end=960, **rules):
    jobs = [{"id": "job", "to": "B", "pickup_window": window(120, 120)}, *more]
    rules = {"cost_per_distance": 2, **rules}
    return Run(fleet_document(jobs, vehicles, rules, places=PLACES, mode=mode, method=method, end=at(end)))


def statuses(run):
    return {answer.order: answer.status for answer in run.plan.offers}


@pytest.mark.parametrize("method", ["best", "classic"])
@pytest.mark.parametrize("names", [("low", "high"), ("high", "low")])
def test_an_offer_that_lost_its_cheap_place_is_not_accepted_at_a_loss(method, names):
    run = out_to_b("truckload", method)
    for name in names:
        offer(run, name, site="P", revenue={"low": 100, "high": 600}[name], answer_by=at(90))
    assert answers(run)["low"] == ("provisional", "outbid")
    run.send("clock.advanced", 95)
    assert (statuses(run), run.plan.summary.distance) == ({"high": "accepted", "low": "declined"}, 260)


@sharing_a_truck
@pytest.mark.parametrize("cancelled_at", [20, 90])
@pytest.mark.parametrize("names", [["one"], ["one", "two"]])
def test_offers_get_off_when_the_work_that_paid_their_detour_is_cancelled(mode, method, cancelled_at, names):
    run = out_to_b(mode, method, trailers_per_tractor=3)
    offer(run, "big", site="C", revenue=500)
    for name in names:
        offer(run, name, site="C", revenue=50, answer_by=at(90))
    assert all(answer.routes for answer in run.plan.offers)
    run.send("order.cancelled", cancelled_at, order="big")
    assert run.plan.summary.distance == 240
    run.send("clock.advanced", 95)
    assert {answers(run)[name] for name in names} == {("declined", "unprofitable")}


@pytest.mark.parametrize("method", ["best", "classic"])
def test_a_full_load_gets_off_when_the_job_that_led_there_is_changed(method):
    run = out_to_b("truckload", method)
    offer(run, "back", site="P", revenue=100, answer_by=at(90))
    run.send("order.changed", 90, order="job", to="C")
    assert (statuses(run), run.plan.summary.distance) == ({"back": "declined"}, 120)


@sharing_a_truck
def test_a_refused_offer_rides_once_another_has_paid_for_its_detour(mode, method):
    run = out_to_b(mode, method)
    offer(run, "small", site="C", revenue=100, answer_by=at(90))
    assert answers(run) == {"small": ("provisional", "unprofitable")}
    offer(run, "big", site="C", revenue=500)
    run.send("clock.advanced", 95)
    assert statuses(run) == {"small": "accepted", "big": "accepted"}
    assert run.plan.summary.distance == pytest.approx(314.16, abs=0.01)


@every_method
def test_a_refused_offer_rides_once_a_job_goes_there(mode, method):
    run = out_to_b(mode, method, vehicles=2)
    offer(run, "small", site="C", revenue=100, answer_by=at(90))
    run.send("job.requested", 5, id="there", to="C", pickup_window=window(120, 120))
    run.send("clock.advanced", 95)
    assert statuses(run) == {"small": "accepted"}


@pytest.mark.parametrize("mode", ["linehaul", "dedicated", "local"])
def test_two_offers_pay_for_a_detour_between_them(mode):
    run = out_to_b(mode)
    for name in "one", "two":
        offer(run, name, site="C", revenue=100, answer_by=at(90))
    run.send("clock.advanced", 95)
    assert statuses(run) == {"one": "accepted", "two": "accepted"}


@pytest.mark.parametrize("mode", ["dedicated", "truckload", "local"])
def test_an_offer_takes_anothers_place_rather_than_pay_for_a_long_detour(mode):
    other = {"id": "other", "to": "C", "weight": 10, "pickup_window": window(120, 120)}
    other["delivery_window"] = window(180, 180)
    run = out_to_b(mode, more=[other], vehicles=2, end=470, max_weight=10, max_route_distance=335)
    run.send("order.changed", 1, order="job", weight=10)
    offer(run, "low", site="P", weight=10, revenue=100, answer_by=at(90))
    offer(run, "high", site="P", weight=10, revenue=600, answer_by=at(90))
    run.send("clock.advanced", 95)
    assert (statuses(run), run.plan.summary.distance) == ({"high": "accepted", "low": "declined"}, 380)


@every_method
def test_an_offer_says_that_the_truck_has_turned_for_home(mode, method):
    run = out_to_b(mode, method)
    offer(run, "late", time=250, site="P", revenue=500)
    assert answers(run) == {"late": ("declined", "homeward")}
    assert run.plan.offers[0].detail == (
        "V1 turned for home at B on Tue 12 Jan 00:00, and could have fetched it until then"
    )


def test_an_offer_says_where_the_truck_passed_it():
    run = out_to_b("local", more=[{"id": "last", "from": "C", "pickup_window": window(370, 400)}], end=470)
    offer(run, "late", time=250, site="P", revenue=500)
    assert answers(run) == {"late": ("declined", "homeward")}
    assert run.plan.offers[0].detail.startswith("V1 left B on Tue 12 Jan 00:00, the last stop")


def test_a_truck_that_could_never_have_taken_an_offer_is_not_said_to_be_homeward():
    run = out_to_b("truckload", max_route_distance=250)
    offer(run, "late", time=250, site="P", revenue=500)
    assert answers(run) == {"late": ("declined", "no_room")}
