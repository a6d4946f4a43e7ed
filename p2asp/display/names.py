"""What jobs are called in charts and sentences."""

from collections import Counter
from collections.abc import Callable, Sequence

from p2asp.messages.wording import printable
from p2asp.model.instance import Instance
from p2asp.model.job import Job

_LONGEST_SHARED_LABEL = 60  # Leaves room for the id, which is what tells the jobs apart.


def distinct_names(instance: Instance) -> dict[str, str]:
    """A printable name for each id: the label, with the id added where labels repeat."""
    plain = {job.id: job.name.strip() or job.id for job in instance.jobs}
    uses = Counter(plain.values())
    return {
        job: printable(
            name
            if uses[name] == 1 or name == job
            else f"{shortened(name, _LONGEST_SHARED_LABEL, len)} ({job})"
        )
        for job, name in plain.items()
    }


def resources_of(job: Job, chosen: Sequence[str] = ()) -> str:
    """``Bob, rig[2]``. Those that were chosen come first."""
    used = (name if amount == 1 else f"{name}[{amount}]" for name, amount in job.uses.items())
    return printable(", ".join([*chosen, *used]))


def shortened(text: str, room: float, measure: Callable[[str], float], mark: str = "…") -> str:
    """Cuts out the middle, because generated names tend to differ at the end."""
    if measure(text) <= room:
        return text
    fitting = mark
    for kept in range(1, min(len(text), 4 * int(room))):
        tail = kept * 2 // 5
        longer = text[: kept - tail] + mark + text[len(text) - tail :]
        if measure(longer) > room:
            break
        fitting = longer
    return fitting
