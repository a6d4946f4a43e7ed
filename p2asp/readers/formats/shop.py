"""Job shops: a line with the numbers of jobs and machines, then each job's steps in order.

Each step becomes one of our jobs, and each of the shop's machines a resource.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import PurePath

from p2asp.messages.errors import InputError
from p2asp.messages.wording import counted
from p2asp.readers import limits
from p2asp.readers.drafts.draft import Draft, Entry, Written
from p2asp.readers.formats.shop_text import Route, ShopText, Step
from p2asp.readers.text.source import Source, naming

Form = Callable[[ShopText, int], Route]

_FORMS: dict[str, Form] = {
    "taillard": ShopText.from_matrices,
    "jsplib": ShopText.from_pairs,
    "fjsplib": ShopText.from_choices,
}
_SAMPLE = 50  # So many jobs show which form a file has.
_HEAD = 1_000_000  # Detection looks at so many characters, since a table of numbers may be huge.
_TABLE_HEADER = re.compile(r"\s*+[^#\d](?:[^\t\r\n]*+\t){2}\S")
_MATRIX_TITLE = re.compile(r"(?i)\d[ \t]*[\r\n]\s*+times[ \t:]*[\r\n]")


def recognises(source: Source) -> bool:
    """Knows a damaged shop too, which would otherwise pass for a table of odd names."""
    try:
        shop = ShopText(source.text[:_HEAD])
    except InputError:
        return False
    if _MATRIX_TITLE.search(source.text, 0, _HEAD) and shop.rows:
        return len(shop.rows[0].words) == shop.machines or len(shop.header.words) == 6
    if shop.jobs < 2 or shop.machines < 2 or not shop.rows or _TABLE_HEADER.match(source.text):
        return False
    matrices, pairs, choices = (_readable(shop, form) for form in _FORMS.values())
    widths = [len(row.words) for row in shop.rows[: min(shop.jobs, _SAMPLE)]]
    half = len(widths) / 2
    # Unlike the first row of a table or an edge list, a header is shorter than what follows.
    header = 2 if shop.gives_mean_choice else len(shop.header.words)
    if shop.machines > header and len(matrices) > half:
        return True
    if max(widths) < header + 2 or set(widths) == {shop.machines}:
        return False
    if len(shop.rows) == shop.jobs and len(widths) in (len(pairs), len(choices)):
        return True
    # Patterson's capacities are as many as the machines, and STG's first task is short.
    if widths[0] == shop.machines or widths[0] < header + 2:
        return False
    tours = [route for route in pairs if shop.is_each_machine([step[0][0] for step in route])]
    return max(len(tours), len(choices)) >= half


def read(source: Source, draft: Draft) -> None:
    shop = ShopText(source.text)
    limits.JOBS.check(shop.jobs)
    name = _form_name(shop, source, draft.options.format)
    routes = shop.routes(_FORMS[name], 2 if name == "taillard" else 1)
    draft.is_explicit, draft.setting.machines = True, None
    for job, route in enumerate(routes, 1):
        line = shop.rows[job - 1].line
        for number, step in enumerate(route, 1):
            with naming(f"line {line}: step {number} of job {job}"):
                entry = draft.add(Entry(f"{job}.{number}", line, _written(step)))
            if number > 1:
                draft.link(entry, [f"{job}.{number - 1}"])
    used = (machine for route in routes for step in route for machine, _ in step)
    draft.setting.resources = {f"M{machine}": 1 for machine in used}
    draft.notes.tell(
        f"Read as a job shop (--format {name}) with {counted(shop.jobs, 'job')}, whose steps run "
        'in the order given. The id "1.2" means the second step of the first job.'
    )
    orders = {tuple(machine for step in route for machine, _ in step) for route in routes}
    # On up to three machines, overtaking never shortens a flow shop.
    if name != "fjsplib" and shop.jobs > 1 and shop.machines > 3 and len(orders) == 1:
        draft.notes.warn(
            "all jobs visit the machines in the same order, but may overtake each other. The "
            "optimum can be below that of the permutation flow shop, in which they may not."
        )


def _form_name(shop: ShopText, source: Source, asked: str | None) -> str:
    """The form that is asked for or marked; else the one in which most jobs can be read."""
    extension = PurePath(source.name).suffix.lower()
    if asked and asked.lower() in _FORMS:
        return asked.lower()
    if _MATRIX_TITLE.search(source.text):
        return "taillard"
    if extension in (".fjs", ".fjsp") or shop.gives_mean_choice:
        return "fjsplib"
    counts = {name: len(_readable(shop, form)) for name, form in _FORMS.items()}
    best = max(counts, key=counts.__getitem__)
    if best == "jsplib" and counts[best] == counts["fjsplib"] and extension != ".jss":
        raise InputError(
            f"line {shop.rows[0].line}: the steps can be read as those of a job shop or of a "
            "flexible one; say which with --format jsplib or --format fjsplib"
        )
    return best if counts[best] else "jsplib"


def _readable(shop: ShopText, form: Form) -> list[Route]:
    routes = []
    for job in range(min(shop.jobs, _SAMPLE)):
        with suppress(InputError):
            routes.append(form(shop, job))
    return routes


def _written(step: Step) -> Written:
    first, duration = step[0]
    for machine, time in step:
        if time != duration:
            raise InputError(
                f"it takes {duration:,} on machine {first} but {time:,} on machine {machine}, and "
                "p2asp cannot plan with a time that depends on the machine"
            )
    names = list(dict.fromkeys(f"M{machine}" for machine, _ in step))
    if len(names) > 1:
        return Written(duration=duration, one_of=[names])
    return Written(duration=duration, resources={names[0]: 1})
