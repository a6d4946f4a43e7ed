"""Draws the benchmark: time to a proof on each side, and growth with the number of jobs."""

import io

from matplotlib import rc_context
from matplotlib.figure import Figure
from races import SECONDS, Race


def drawing(races: list[Race], growth: dict[str, dict[int, float]]) -> str:
    figure = Figure(figsize=(10, 4.2), layout="constrained")
    duel, scale = figure.subplots(1, 2)
    for proved, marker, label in ((True, "o", "both prove it"), (False, "x", "one has no proof")):
        chosen = [r for r in races if (r.ours.proved and r.theirs.proved) == proved]
        theirs, ours = [r.theirs.seconds for r in chosen], [r.ours.seconds for r in chosen]
        duel.loglog(theirs, ours, marker, label=label)
    duel.loglog([0.01, SECONDS], [0.01, SECONDS], ":", color="grey", label="equally fast")
    duel.set(title="Hard cases", xlabel="CP-SAT, seconds", ylabel="p2asp, seconds")
    duel.legend()
    for (name, seconds), marker in zip(growth.items(), "os^vDP", strict=False):
        scale.loglog(list(seconds), list(seconds.values()), marker=marker, label=name)
    scale.set(title="p2asp solve on two machines", xlabel="jobs", ylabel="seconds, whole process")
    if growth:
        scale.legend()
    text = io.StringIO()
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "p2asp"}):
        figure.savefig(text, format="svg", metadata={"Date": None, "Creator": None})
    return text.getvalue()
