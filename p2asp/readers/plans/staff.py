"""Finds the people whom words such as "Ann", "any backend dev" or "2 testers" stand for.

Cells, options and the rows of the resources table all ask here. The surest meaning wins: a name
as it is listed, a role as it is listed, a first name, and last a role in other words.
"""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from p2asp.messages.errors import InputError
from p2asp.messages.wording import listed, quoted, suggestion
from p2asp.readers.drafts.draft import Supply
from p2asp.readers.text.words import caseless, folded, words

EVERYBODY = words("all everyone everybody alle tous todos все") | {"whole team", "all team"}
ANYBODY = words("any anyone anybody someone somebody whoever") | {"any one", "whoever is free"}
COUNTS = {"one": 1, "two": 2, "three": 3, "four": 4, "five": 5, "both": 2}
COUNT = rf"[0-9]{{1,9}}|{'|'.join(COUNTS)}"
_HOW_MANY = re.compile(
    rf"(?:(?P<all>all|every|everyone|everybody|(?:the )?(?:whole|entire))"
    rf"|(?P<any>any(?:one|body)?|some(?:one|body)?|either|an?)(?: (?P<also>{COUNT}))?"
    rf"|(?P<count>{COUNT})) (?P<role>.+)"
)
_SURELY_A_ROLE = re.compile(
    r"(?:any(?:one|body)?|some(?:one|body)|one of) [^\W\d]|[0-9]{1,2} [^\W\d]+s$"
)
_COUNTED = re.compile(rf"(?:all|every|[0-9]{{1,2}}|{'|'.join(COUNTS)}) [^\W\d]")
_WORD = re.compile(r"[^\W_]+[+#]*|[/&+,]")
_SMALL_WORDS = words("of the from in on our available free other")
_SHORT = {"developer": "dev", "development": "dev", "engineer": "eng", "engineering": "eng"}
_OF_ANY_ROLE = words("dev eng team squad crew group person people member staff resource")


class Need(NamedTuple):
    """So many different ones of ``names``, or with None all of them."""

    names: tuple[str, ...]
    number: int | None = 1
    doubt: str = ""  # What else the words could mean, as the end of a sentence about them.


class Staff:
    """The resources that the user has listed, and their roles."""

    def __init__(self, supplies: Mapping[str, Supply], roles: Mapping[str, Sequence[str]]) -> None:
        self.roles, self.names = roles, [*roles, *supplies]
        self._supplies = supplies
        self._listed = {caseless(name): name for name in supplies}
        self._roles = set(map(caseless, roles))
        self._everybody = self._of(list(roles))
        self._by_word: dict[str, list[str]] = {}
        for name in self._everybody:
            for word in set(caseless(name).split()):
                self._by_word.setdefault(word, []).append(name)
        self._words = {role: _words(role) for role in roles}
        self._needs: dict[str, Need | None] = {}

    def lists(self, name: str) -> bool:
        return caseless(name) in self._listed

    def is_role(self, text: str) -> bool:
        return caseless(text) in self._roles

    def person(self, text: str) -> str | None:
        return self._listed.get(caseless(text)) or self.full_name(text)

    def whom(self, text: str) -> tuple[str, ...]:
        """All who are meant where something is said of ``text``, such as that they are off."""
        if name := self.person(text):
            return (name,)
        return need.names if (need := self.need(text)) else ()

    def need(self, text: str) -> Need | None:
        """None if ``text`` speaks of no role."""
        if text not in self._needs:
            self._needs[text] = self._need(caseless(text))
        return self._needs[text]

    def _need(self, text: str) -> Need | None:
        if text in self._listed or not self._supplies:
            return None
        if self._everybody and (text in EVERYBODY or text in ANYBODY):
            return Need(self._everybody, None if text in EVERYBODY else 1)
        if members := self._members(text, is_counted=False):
            # "Mark" is Mark Lee and not Marking, but "Tester" covers Tester 1 and Tester 2.
            others = [name for name in self._by_word.get(text, ()) if name not in members]
            if not self.is_role(text) and (others or len(self._called(text)) == 1):
                return None
            doubt = f"was taken as the role, and not as {listed(others)}" if others else ""
            return Need(members, 1, doubt or self._left_out(text, members))
        if not (match := _HOW_MANY.fullmatch(text)):
            return None
        is_counted = match["any"] not in ("a", "an")  # As in "A Smith".
        members = self._members(match["role"], is_counted=is_counted)
        count = None if match["all"] else count_in(match["also"] or match["count"])
        return Need(members, count, self._left_out(match["role"], members)) if members else None

    def _left_out(self, text: str, members: Sequence[str]) -> str:
        """A "Senior Backend" may well do for "any backend", and a "Test manager" not for "Test"."""
        wanted = set(_stems(_words(text)) or _words(text))
        wider = [
            role
            for role, own in self._words.items()
            if wanted <= {*own, *_stems(own)} and not {*self.roles[role]} <= {*members}
        ]
        said = f"was taken to leave out {listed(wider)}. To count them in, give them both roles"
        return said if wider else ""

    def full_name(self, text: str) -> str | None:
        """That of the only member of staff whose first name is ``text``."""
        found = self._called(caseless(text))
        return found[0] if len(found) == 1 and not (self.lists(text) or self.need(text)) else None

    def _called(self, first: str) -> list[str]:
        """Not "Crane 2", which is another than "Crane"."""
        names = (name for name in self._by_word.get(first, ()) if not name[-1].isdigit())
        return [name for name in names if caseless(name).split()[0] == first]

    def capacity(self, name: str) -> int:
        return self._supplies.get(name, Supply()).capacity or 1

    def unknown(self, text: str) -> InputError:
        hint = suggestion(text, self.names)
        return InputError(
            f"{quoted(text)} is no name or role in the resources table"
            + (hint or f", whose roles are {listed(list(self.roles), 20)}")
        )

    def _members(self, text: str, *, is_counted: bool) -> tuple[str, ...]:
        """Those of the roles that fit best. "Any dev" is both a backend dev and a frontend dev."""
        wanted = _words(text)
        for spelling in (each for each in (_as_spelt, _without_nouns) if each(wanted)):
            if found := [r for r, own in self._words.items() if spelling(own) == spelling(wanted)]:
                return self._of(found)
        if not (is_counted and wanted):
            return ()
        if found := [role for role, own in self._words.items() if {*wanted} <= {*own}]:
            return self._of(found)
        if wanted in (["person"], ["people"]):
            return self._everybody
        return tuple(name for name in self._supplies if _words(name) == wanted)[:1]

    def _of(self, roles: Sequence[str]) -> tuple[str, ...]:
        members = {name for role in roles for name in self.roles[role]}
        return tuple(name for name in self._supplies if name in members)


def is_surely_a_role(text: str) -> bool:
    """Whether ``text`` is hardly the name of one person or thing."""
    return caseless(text) in ANYBODY or bool(_SURELY_A_ROLE.match(caseless(text)))


def seems_a_role(text: str) -> bool:
    """As "two testers" does, and also "20 ton crane"."""
    return is_surely_a_role(text) or bool(_COUNTED.match(caseless(text)))


def count_in(word: str | None) -> int:
    return COUNTS.get(word.lower()) or int(word) if word else 1


def _words(role: str) -> list[str]:
    """In the singular. Signs stay: C++ is not C, and "QA + Dev" is not "QA dev"."""
    found = (word for word in _WORD.findall(folded(role)) if word not in _SMALL_WORDS)
    singular = (re.sub(r"(?<=\w\w)(?<!s)s$", "", word) for word in found)
    return [_SHORT.get(word, word) for word in singular]


def _as_spelt(role: Sequence[str]) -> str:
    return "".join(role)


def _without_nouns(role: Sequence[str]) -> str:
    """The same for "back-end developer" and "Backend", and for "tester" and "Testing"."""
    return "".join(_stems(role))


def _stems(role: Sequence[str]) -> list[str]:
    return [re.sub(r"(?<=\w{4})(er|ing)$", "", word) for word in role if word not in _OF_ANY_ROLE]


def is_named_after(name: str, role: str) -> bool:
    """As "fitters" are after the role Fitter. Such a resource is no one person."""
    own, wanted = _words(name), _words(role)
    return not {*own, *_stems(own)}.isdisjoint(_stems(wanted) or wanted)
