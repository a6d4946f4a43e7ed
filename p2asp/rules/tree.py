"""The user's rules as plain values, for analysis only: clingo never sees these trees.

Constants are put in and pools (``a;b``) are written out.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from p2asp.messages.errors import InputError
from p2asp.messages.wording import printable

Signature = tuple[str, int]
Vocabulary = Mapping[Signature, tuple[str, ...]]  # What each argument of a predicate holds.

# No file may define these.
RESERVED: Vocabulary = {
    ("job", 1): ("job",),
    ("deadline", 2): ("job", "number"),
    ("before", 2): ("job", "job"),
    ("attr", 3): ("job", "key", "value"),
    ("slot", 1): ("time",),
    ("machine", 1): ("machine",),
    ("start", 2): ("job", "time"),
    ("on", 2): ("job", "machine"),
}
# Files older than these use the same names for helpers, so a file's own definition comes first.
DEFINABLE: Vocabulary = {
    ("duration", 2): ("job", "number"),
    ("release", 2): ("job", "number"),
    ("uses", 3): ("job", "resource", "number"),
    ("running", 2): ("job", "time"),
    ("end", 2): ("job", "time"),
    ("paused", 2): ("job", "time"),
    ("holds", 2): ("job", "resource"),
    ("priority", 2): ("job", "number"),
}
SLOT: Signature = ("slot", 1)
RUNNING: Signature = ("running", 2)
END: Signature = ("end", 2)
ON: Signature = ("on", 2)
START: Signature = ("start", 2)
PAUSED: Signature = ("paused", 2)
HOLDS: Signature = ("holds", 2)
PRIORITY: Signature = ("priority", 2)
# What a schedule shows of each job that it places. An absent job has none of these atoms.
SCHEDULE = frozenset({START, END, RUNNING, PAUSED, HOLDS, ON})
# The rules' predicates get this, so a helper called ``open`` is not search.lp's ``open``.
USER_PREFIX = "user_"
OPPOSITE = {"=": "!=", "!=": "=", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}
MIRRORED = {"=": "=", "!=": "!=", "<": ">", ">": "<", "<=": ">=", ">=": "<="}


@dataclass(frozen=True)
class Variable:
    name: str  # Each ``_`` has a name of its own, which begins with "#".

    @property
    def is_anonymous(self) -> bool:
        return self.name[0] == "#"


@dataclass(frozen=True)
class Function:
    """A name, ``#inf`` or ``#sup`` if there are no arguments, and a tuple if there is no name."""

    name: str
    arguments: tuple["Term", ...] = ()


@dataclass(frozen=True)
class Operation:
    operator: str  # As in ASP, with "|" for the absolute value and ".." for an interval.
    arguments: tuple["Term", ...]


Term = int | str | Variable | Function | Operation


@dataclass(frozen=True)
class Atom:
    name: str  # With its "-", if it is classically negated.
    arguments: tuple[Term, ...]
    negated: bool  # By one ``not`` or two.
    line: int

    @property
    def signature(self) -> Signature:
        return self.name, len(self.arguments)

    @property
    def unsigned(self) -> Signature:
        return self.name.removeprefix("-"), len(self.arguments)


@dataclass(frozen=True)
class Comparison:
    left: Term
    operator: str
    right: Term
    required: bool = True  # False for the parts of a negated chain, as in ``not 1 < T < 5``.


@dataclass(frozen=True)
class Element:
    """``terms : subject : condition``. The subject is derived in a head, and tested in a body."""

    terms: tuple[Term, ...]
    subject: tuple[Atom | Comparison, ...]
    condition: tuple[Atom | Comparison, ...]


@dataclass(frozen=True)
class Aggregate:
    """``function`` is count, sum, min or max; "all" for a conditional literal; or, in a head,
    "atom" for a single one and "any" for a disjunction. A guard reads ``value operator term``.
    """

    function: str
    elements: tuple[Element, ...]
    guards: tuple[tuple[str, Term], ...] = ()
    negated: bool = False


Literal = Atom | Comparison | Aggregate


@dataclass(frozen=True)
class Rule:
    statement: int  # The position of the statement that it comes from.
    file: str
    line: int
    head: Aggregate | None  # None in a constraint.
    body: tuple[Literal, ...]

    @property
    def place(self) -> str:
        return f"{printable(self.file)}:{self.line}"

    def fault(self, cause: str, line: int | None = None) -> InputError:
        return InputError(f"{printable(self.file)}:{line or self.line}: {cause}")

    @cached_property
    def literals(self) -> list[Literal]:
        """All of them, at any depth, the head included."""
        outer = [*self.body, *([self.head] if self.head else [])]
        elements = (e for each in outer if isinstance(each, Aggregate) for e in each.elements)
        return outer + [part for e in elements for part in (*e.subject, *e.condition)]

    @cached_property
    def atoms(self) -> list[Atom]:
        return [literal for literal in self.literals if isinstance(literal, Atom)]

    @cached_property
    def derived(self) -> list[Atom]:
        """The atoms that it can make true."""
        return (
            [atom for e in self.head.elements for atom in positive(e.subject)] if self.head else []
        )

    @cached_property
    def read(self) -> list[Atom]:
        derived = set(map(id, self.derived))
        return [atom for atom in self.atoms if id(atom) not in derived]

    @cached_property
    def global_variables(self) -> set[str]:
        """Those outside the elements of aggregates and conditions."""
        outer = [*self.body, *([self.head] if self.head else [])]
        outer += self.derived if self.head and self.head.function == "atom" else []
        return variables(*(term for literal in outer for term in terms_of(literal)))

    @cached_property
    def terms(self) -> list[Term]:
        """Every term and part of one."""
        outer = [term for literal in self.literals for term in terms_of(literal)]
        aggregates = (each for each in self.literals if isinstance(each, Aggregate))
        outer += [term for each in aggregates for e in each.elements for term in e.terms]
        return list(walk(*outer))

    @property
    def bound_outright(self) -> set[str]:
        """Named variables that are a whole argument of a plain, positive atom of the body."""
        terms = (term for atom in positive(self.body) for term in atom.arguments)
        return {t.name for t in terms if isinstance(t, Variable) and not t.is_anonymous}


class Statement(NamedTuple):
    """One rule of a file as clingo's own text, with constants put in and predicates renamed."""

    shown: str  # For people, with the predicates' own names.
    head: str  # Empty in a constraint.
    body: tuple[str, ...]
    restricts: bool  # Whether the head has bounds or is a disjunction.
    rules: tuple[Rule, ...]  # Several, if it has pools.
    source: tuple[int, int, int] = (0, 0, 0)  # Its file's position, and where its bytes lie there.


class Parsed(NamedTuple):
    statements: Sequence[Statement] = ()
    declared: frozenset[Signature] = frozenset()  # By #defined: these may have no rule.
    constants_used: frozenset[str] = frozenset()
    settings: Mapping[str, str] = {}  # The --const options that plain clingo needs for the files.
    vocabulary: Vocabulary = RESERVED  # With all of DEFINABLE that the files leave to us.


def positive(literals: Sequence[Literal]) -> list[Atom]:
    return [each for each in literals if isinstance(each, Atom) and not each.negated]


def terms_of(literal: Literal) -> tuple[Term, ...]:
    """Its own terms, and not those of any elements."""
    if isinstance(literal, Aggregate):
        return tuple(term for _, term in literal.guards)
    return literal.arguments if isinstance(literal, Atom) else (literal.left, literal.right)


def walk(*terms: Term) -> Iterator[Term]:
    stack = list(terms)
    while stack:
        yield (term := stack.pop())
        if isinstance(term, Function | Operation):
            stack += term.arguments


def variables(*terms: Term) -> set[str]:
    return {term.name for term in walk(*terms) if isinstance(term, Variable)}
