"""What an unusual name still suggests about its column."""

import difflib
import re

from p2asp.readers.roles.headings import rank, unqualified
from p2asp.readers.text.words import normal, words

_STEMS = {
    "deadline": words("deadline duedate"),
    "release": words("release"),
    "after": words("after predecessor prerequisite dependson dependenc dependencies blockedby"),
    "before": words("successor"),
}
_LINK_ROOTS = {
    "before": re.compile(
        "succes|suces|nachfolg|opvolg|następ|dependents|dependants|requiredfor|prerequisite(for|of)"
        "|^next|suivant|siguiente|последов|後続|后续|紧后|후행"
    ),
    "after": re.compile(
        "pred[ei]?c|pred[ei]s|preced|antece|anteri|prereq|prerreq|depend|abhang|vorg[ae]e?nger"
        "|voraussetz|voorgang|afhank|poprzed|predch|^prev|^prior(?!i)|after|waits?(for|on)"
        "|предш|завис|先行|依存|前置|紧前|依赖|선행"
    ),
}
_ABOUT_LINKS = re.compile(
    "coreq|(count|types?|kind|lag|status)$|^(n|num|no|number)(of)?(pred|succ|dep|prereq)|^has"
)
_OTHER_THINGS = re.compile(
    "durat|durac|duree|durata|dauer|tiempo|tempo|temps|czas|hours|days|weeks?|time|effort|estimat"
    "|optimis|pessimis|likely|cost|price|weight|points|size|amount|quantity|slack|float|percent"
    "|level|nivel|niveau|ebene|depth|indent|priori|rank|order|phase|fase|stage|sprint|term|group"
    "|parent|padre|epic|ubergeordnet|subtask|relat(ed|es)|duplicate|conflict|exclu|parallel|same"
    "|concurrent|machine|resource|owner|assign|team|worker|start|finish|note|comment|descri"
    "|длительн|уровень|приоритет|родител|期間|日数|工期|親|기간"
)


def hinted_direction(name: str) -> str | None:
    """ "after" or "before", if ``name`` has the root of a word for such links in any language."""
    word = normal(name)
    role = next((role for role, roots in _LINK_ROOTS.items() if roots.search(word)), None)
    resembled = role or resembled_role(name)
    return resembled if resembled in _LINK_ROOTS else None


def names_something_else(name: str) -> bool:
    """Whether ``name`` says that its column holds no links, though it may well hold ids."""
    word = normal(name)
    if _ABOUT_LINKS.search(word):
        return True
    return bool(_OTHER_THINGS.search(word)) and not hinted_direction(name)


def resembled_role(name: str) -> str | None:
    """The role of a time or dependency column that ``name`` is, or nearly is, a name for."""
    word = normal(unqualified(name))
    if "coreq" in word:
        return None
    for role, stems in _STEMS.items():
        near = difflib.get_close_matches(word, stems, n=1, cutoff=0.8) if len(word) > 3 else []
        if rank(name, role) is not None or near or any(s in word for s in stems if len(s) > 6):
            return role
    return None
