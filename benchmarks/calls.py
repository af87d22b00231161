"""A day of calls in each mode, with early and late departures, beside the plan that hindsight would have made."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import mean

from benchmarks.call_days import day
from benchmarks.problems import MODES, Document
from schemas.parsing import parse_event, parse_fleet
from schemas.plan import Plan, Summary
from service.cli.terminal import Screen
from solvers import engine
from solvers.options import Options

SEEDS, EVENT_SECONDS, HINDSIGHT_SECONDS = 3, 0.5, 5.0
DEPARTURES: dict[str, Document] = {"early": {"departure": "early"}, "late": {"departure": "late"}}


@dataclass(frozen=True)
class Played:
    plan: Plan
    """After the last call. It holds the whole day, done and still to do."""
    drivers_changed: list[int]
    """For each call."""


def checked(step: engine.Step) -> engine.Step:
    """After a fallback or a refused event, the figures would be of something else than they claim."""
    refused = [f"{each.status}: {each.reason}" for each in step.outcomes.values() if each.status != "applied"]
    if faults := [*step.warnings, *refused]:
        raise RuntimeError(f"{step.plan.fleet}, version {step.plan.version}: " + "\n".join(faults))
    return step


def play(mode: str, seed: int, rules: Document | None = None, seconds: float = EVENT_SECONDS) -> Played:
    today = day(mode, seed, rules)
    fleet = parse_fleet(today.fleet)
    events = [parse_event(call.event(), fleet.zone) for call in today.calls]
    steps = [checked(step) for step in engine.replay(fleet, events, Options(time_limit_seconds=seconds))]
    return Played(steps[-1].plan, [step.changes.drivers_changed or 0 for step in steps[1:]])


def hindsight(mode: str, seed: int, rules: Document | None = None, seconds: float = HINDSIGHT_SECONDS) -> Plan:
    fleet = parse_fleet(day(mode, seed, rules).in_hindsight())
    return checked(engine.first_plan(fleet, None, Options(time_limit_seconds=seconds))).plan


def best(mode: str, plans: Iterable[Plan]) -> Summary:
    summaries = (plan.summary for plan in plans)
    return min(summaries, key=lambda each: (each.unassigned, getattr(each, MODES[mode][2]), each.distance))


def excess(summary: Summary, yardstick: Summary, figure: str) -> float:
    return float(getattr(summary, figure) / getattr(yardstick, figure) - 1)


def compare(
    mode: str,
    seeds: Sequence[int] = range(SEEDS),
    variants: dict[str, Document] = DEPARTURES,
    seconds: float = EVENT_SECONDS,
) -> list[tuple[object, ...]]:
    """A row for each named set of rules. They share one hindsight, so they should not differ in what is legal."""
    engine.warm_up()
    figure = MODES[mode][2]
    played = {name: [play(mode, seed, rules, seconds) for seed in seeds] for name, rules in variants.items()}
    yardsticks = [
        best(mode, [hindsight(mode, seed), *(days[i].plan for days in played.values())]) for i, seed in enumerate(seeds)
    ]
    rows: list[tuple[object, ...]] = []
    for name, days in played.items():
        pairs = [(each.plan.summary, yardstick) for each, yardstick in zip(days, yardsticks, strict=True)]
        own, distance = ([excess(*pair, of) for pair in pairs] for of in (figure, "distance"))
        changed = [count for each in days for count in each.drivers_changed]
        excesses = f"{mean(own):+.1%}", f"{max(own):+.1%}", f"{mean(distance):+.1%}"
        left = sum(each.plan.summary.unassigned for each in days)
        rows.append((mode, name, figure, *excesses, left, f"{mean(changed):.2f}", max(changed)))
    return rows


def show(sections: Iterable[list[tuple[object, ...]]]) -> None:
    excesses = ">Over hindsight", ">Worst seed", ">Distance"
    Screen().table(("Fleet", "Rules", "Figure", *excesses, ">Unassigned", ">Drivers an event", ">Most"), sections)


def main() -> None:
    show([compare(mode) for mode in MODES])
