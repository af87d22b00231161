"""A trade-off front as an SVG picture."""

import io

import numpy as np
from numpy.typing import ArrayLike

from schemas.drafts import Draft
from schemas.formats.display.colours import ALERT


def front_plot(draft: Draft, units: str) -> str:
    """Each point is numbered as the trade-off that takes it."""
    from matplotlib.figure import Figure  # Slow to import, and only a plot needs it.

    least = draft.proposal.goal.minimize if draft.proposal.goal else None
    figure = draft.front or ("distance_range" if least is None or least == "cost" else least)
    spreads = [tradeoff.figures[figure] for tradeoff in draft.tradeoffs]
    distances = [tradeoff.figures["distance"] for tradeoff in draft.tradeoffs]
    picture = Figure(figsize=(7, 4.2), layout="constrained")
    axes = picture.subplots()
    axes.step(spreads, distances, "o-", where="pre", color="#1f5fa8", label="shortest plan found for each spread")
    axes.plot(
        draft.figures[figure],
        draft.figures["distance"],
        "x",
        color=ALERT,
        markersize=11,
        label=f"draft {draft.number}",
    )
    for number, point in enumerate(zip(spreads, distances, strict=True), 1):
        axes.annotate(str(number), point, xytext=(5, 5), textcoords="offset points", fontsize=8)
    axes.set(title="The price of fairness", xlabel=figure.replace("_", " "), ylabel=f"total distance ({units})")
    if shortest := min(distances, default=0):
        price = axes.secondary_yaxis(
            "right", functions=(lambda miles: _percent(miles, shortest), lambda share: _miles(share, shortest))
        )
        price.set_ylabel("added distance (%)")
    axes.grid(alpha=0.25)
    axes.legend()
    text = io.StringIO()
    picture.savefig(text, format="svg", metadata={"Date": None})
    return text.getvalue()


def _percent(distance: ArrayLike, shortest: float) -> ArrayLike:
    return np.asarray(100 * (np.asarray(distance) / shortest - 1))


def _miles(percent: ArrayLike, shortest: float) -> ArrayLike:
    return np.asarray(shortest * (1 + np.asarray(percent) / 100))
