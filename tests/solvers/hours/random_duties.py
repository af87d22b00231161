"""Random duties of one truck on a straight road. Every figure is a multiple of five, clear of any tolerance."""

from random import Random

from schemas.hours import LAWS, Clocks
from schemas.parsing import parse_fleet
from solvers.dispatch.clock import instant
from solvers.dispatch.logbook import rest_of
from solvers.dispatch.model import Reading, Route, Spell, Stop
from solvers.dispatch.periods import first_world
from solvers.registry import mode_named
from tests.solvers.runs import START, at, fleet_document, window

DAY = 24 * 60
MILES = 0, 30, 100, 270, 480, 700, 1500
FEATURES = "reefer", "liftgate"
LIMITS = {
    "max_weight": (10, 30),
    "max_route_distance": (300, 3000),
    "max_route_minutes": (600, 6000),
    "max_shift_minutes": (600, 6000),
    "max_shift_driving_minutes": (500, 3000),
    "max_week_distance": (1000, 5000),
    "max_week_minutes": (2000, 9000),
}


def second(minutes):
    return instant(START) + 60 * minutes


class RandomDuty:
    """The driver keeps a rough count of his hours, and is more or less careful to heed it."""

    def __init__(self, seed, rules=(*LAWS, None), reads_late=True, services=(0, 15, 30, 60)):
        self.random = random = Random(seed)
        self.rule = random.choice(rules)
        self.law = LAWS[self.rule or "us-70-8"]
        self.team = self.rule != "eu" and random.random() < 0.2
        self.mode = random.choice(["truckload", "linehaul"])
        self.service, self.turnaround = random.choice(services), random.choice([0, 0, 20, 45])
        self.care, self.restarts = random.choice([0.7, 0.95, 1, 1]), random.choice([0, 0.1, 0.4])
        self.miles = MILES[: random.randint(3, len(MILES))]
        self.now, self.orders = 0, []
        self.driven = self.since_break = self.shift_began = 0

        log = self._log() if self.rule and random.random() < 0.4 else ()
        first = self.now
        self.routes = [self._route(f"R{number + 1}") for number in range(random.choice([1, 2, 3, 6, 14]))]
        self.world = first_world(parse_fleet(self._document()), mode_named(self.mode), 0)
        self.vehicle = self.world.state.vehicles["V1"]
        self.vehicle.log = log
        if self.rule and random.random() < 0.4:
            self.vehicle.reading = self._reading(self._some(0, random.choice([0, first, self.now * reads_late])))
            if not reads_late:
                self.world.state.now = self.vehicle.reading.at

    def _some(self, least, most):
        return 5 * self.random.randint(least // 5, most // 5)

    def _features(self, chance):
        return [name for name in FEATURES if self.random.random() < chance]

    def _log(self):
        spells = []
        for _ in range(self.random.randint(1, 12)):
            for drives, most, pause in (False, 120, 0), (True, 270, 45), (True, 270, self._some(600, 900)):
                length = self._some(most // 2, most)
                spells.append(Spell(second(self.now), second(self.now + length), drives))
                self.now += length + pause
        self.shift_began = self.now
        return tuple(spells)

    def _reading(self, time):
        full = dict(zip(("drive", "shift", "break", "cycle"), self.law, strict=False))
        left = {name: self._some(0, most) for name, most in full.items() if self.random.random() < 0.5}
        return Reading.of(second(time), Clocks.model_validate(left), self.team)

    def _off(self, minutes):
        self.now += minutes
        if minutes >= self.law.pause:
            self.since_break = 0
        if minutes >= self.law.daily_rest:
            self.driven, self.shift_began = 0, self.now
        return rest_of(self.rule or "us-70-8", second(self.now - minutes), second(self.now))

    def _rest(self, is_long):
        law = self.law
        least = (law.weekly_rest if self.random.random() < self.restarts else law.daily_rest) if is_long else law.pause
        is_careful = self.random.random() < self.care
        return self._off(least + self.random.choice([0, 0, 5, 120] if is_careful else [-5, -15, -25]))

    def _drive(self, minutes):
        law, rests = self.law, []
        while minutes:
            in_day = min(law.drive - self.driven, law.shift - self.service - (self.now - self.shift_began))
            allowed = max(5, min(in_day, law.until_break - self.since_break)) + 5 * (self.random.random() > self.care)
            stint = min(minutes, allowed) if self.rule and not self.team else minutes
            self.now, minutes = self.now + stint, minutes - stint
            self.driven, self.since_break = self.driven + stint, self.since_break + stint
            if minutes:
                rests.append(self._rest(in_day - stint <= law.pause))
        return tuple(rests)

    def _route(self, name):
        random = self.random
        miles = [0, *random.sample(self.miles[1:], random.randint(1, 2)), 0]
        stops, booked = [Stop(str(mile), id=f"{name}-{i + 1}") for i, mile in enumerate(miles)], []
        for i in range(len(stops) - 1):
            if i == 0 or random.random() < 0.6:
                onward = min(i + random.choice([1, 1, 1, 2]), len(stops) - 1 - (i == 0))
                order, quantity = f"{name}-order-{i}", random.choice([1] * 9 + [2, 3])
                stops[i].load[order] = stops[onward].unload[order] = quantity
                booked.append((order, quantity, i, onward))
        starts = []
        for i, stop in enumerate(stops):
            stop.road_rests = self._drive(abs(miles[i] - miles[i - 1])) if i else ()
            stop.arrive = second(self.now)
            if i and stop.works and random.random() < 0.4:
                wait = random.choice([10, 15, 30, 45, 200, self.law.daily_rest])
                if self.rule and random.random() < 0.7:
                    stop.dock_rests = (self._off(wait),)
                else:
                    self.now += wait
            starts.append(self.now)
            self.now += self.service * stop.works
            stop.start, stop.depart = second(starts[-1]), second(self.now)
        for order, quantity, i, onward in booked:
            terms = {"id": order, "from": stops[i].site, "to": stops[onward].site, "quantity": quantity}
            terms |= {"weight": self._some(5, 15), "needs": self._features(0.05)}
            for field, start in ("pickup_window", starts[i]), ("delivery_window", starts[onward]):
                if random.random() < 0.3:
                    closes = max(0, start + random.choice([-5, 0, 0, 0, 5, 60, 600]))
                    terms[field] = window(max(0, closes - 600), closes) if "pickup" in field else window(None, closes)
            self.orders.append(terms)
        self.now += self.turnaround
        self._rest(True) if random.random() < 0.7 else self._off(self._some(0, 300))
        return Route(stops, name, "V1")

    def _document(self):
        random = self.random
        rules = {name: self._some(*span) for name, span in LIMITS.items() if random.random() < 0.12}
        counts = {"max_route_legs": (2, 3), "max_routes": (1, 4), "trailers_per_tractor": (1, 3)}
        rules |= {name: random.randint(*span) for name, span in counts.items() if random.random() < 0.15}
        rules |= {"turnaround_minutes": self.turnaround, "rest_minutes": random.choice([480, 600])}
        truck = {"id": "V1", "home": "0", "team": self.team, "features": self._features(0.7)}
        if self.rule:
            random.choice([rules, truck])["hours_of_service"] = self.rule
        if random.random() < 0.1:
            truck["max_routes"] = random.randint(1, 3)
        places = {str(mile): (mile, 0) for mile in self.miles}
        document = fleet_document(self.orders, None, rules, self.service, places, mode=self.mode, depot="0")
        for site in document["sites"]:
            site["needs"] = self._features(0.03)
        end = {"end": at(self._some(max(5, self.now // 2), 2 * self.now))} if random.random() < 0.2 else {}
        return document | {"vehicles": [truck]} | end

    def untimed(self):
        return [
            Route([Stop(stop.site, stop.load, stop.unload, id=stop.id) for stop in route.stops], route.id, "V1")
            for route in self.routes
        ]
