"""The cell that says who was chosen for a job, as we write it and as people change it."""

import json
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted
from p2asp.model.choices import one_of_each
from p2asp.model.instance import Instance
from p2asp.model.job import Job
from p2asp.readers.text.json_text import json_id, parse_json
from p2asp.readers.text.number_text import plain_integer
from p2asp.readers.text.text_cells import guarded, unguarded
from p2asp.readers.text.words import folded

# The surest first, because a name such as "Lee, Ann" may hold one of the later ones.
_SEPARATORS = (r"[;\n]", ",", r"&|\+|/|\band\b")


def chosen_text(names: Sequence[str]) -> str | None:
    """``Ann; Bob``, or a JSON list where that would not read back."""
    if all(guarded(name) == name and not re.search(r"[;\n\[]", name) for name in names):
        return "; ".join(names) or None
    return json.dumps(list(names), ensure_ascii=False)


class Chosen:
    """Finds the resources that a cell names. Whether they may be chosen is for the audit to say."""

    def __init__(self, instance: Instance) -> None:
        self._known = instance.resources
        self._has_choices = any(job.one_of for job in instance.jobs)
        self._alike: dict[str, list[str]] = {}
        for name in instance.resources:
            self._alike.setdefault(folded(name), []).append(name)

    def applies(self, values: Iterable[object]) -> bool:
        """Where no job chooses, such cells mean something else, unless they name resources."""
        if self._has_choices or not self._known:
            return self._has_choices
        for value in values:
            with suppress(InputError):
                if any(map(self.knows, self.names(value))):
                    return True
        return False

    def knows(self, name: str) -> bool:
        return name in self._known

    def read(self, value: object, job: Job) -> tuple[str, ...]:
        """In the order of the job's lists, if they fit them. Its fixed owners may be named too."""
        names = [name for name in self.names(value) if name not in job.uses]
        if len(names) == len(job.one_of):
            lists = [[name for name in names if name in members] for members in job.one_of]
            names = one_of_each(lists) or names
        return tuple(names)

    def names(self, value: object) -> list[str]:
        if isinstance(value, str) and value.startswith("[") and value not in self._known:
            with suppress(InputError):
                value = parse_json(value)
        if isinstance(value, str):
            return self._split(unguarded(value), _SEPARATORS)
        if isinstance(value, dict):
            raise InputError(f'"chosen" must be a list of names, not {quoted(value)}')
        items = value if isinstance(value, list) else [] if value is None else [value]
        return [json_id(item, 'a name in "chosen"') for item in items]

    def _split(self, text: str, separators: Sequence[str]) -> list[str]:
        if (text := text.strip()) in self._known:
            return [text]
        if (number := str(plain_integer(text))) in self._known:
            return [number]
        if len(alike := self._alike.get(folded(text), [])) == 1:
            return alike
        if not separators:
            return [text] if text else []
        parts = re.split(separators[0], text)
        return [name for part in parts for name in self._split(part, separators[1:])]
