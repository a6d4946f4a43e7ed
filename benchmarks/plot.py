"""Draws the time that each side took on each case."""

import io
from itertools import cycle

from matplotlib import rc_context
from matplotlib.figure import Figure
from race_tables import Races


def drawing(sets: Races) -> str:
    figure = Figure(figsize=(7.5, 5), layout="constrained")
    axes = figure.subplots()
    for (name, races), marker in zip(sets.items(), cycle("os^vD"), strict=False):
        theirs, ours = [r.theirs.seconds for r in races], [r.ours.seconds for r in races]
        axes.loglog(theirs, ours, marker, label=name, markersize=4, alpha=0.7)
    axes.axline((1, 1), (10, 10), linestyle=":", color="grey", label="equally fast")
    axes.set(xlabel="CP-SAT, seconds", ylabel="p2asp, seconds")
    axes.set_title("Time to a proof or to the limit: p2asp is faster below the line")
    figure.legend(loc="outside right center")
    text = io.StringIO()
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "p2asp"}):
        figure.savefig(text, format="svg", metadata={"Date": None, "Creator": None})
    return text.getvalue()
