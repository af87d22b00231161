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
