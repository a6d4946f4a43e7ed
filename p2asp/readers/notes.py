"""The notes that a reading gathers."""

from p2asp.messages.notes import Caution, Note, Remark
from p2asp.messages.wording import counted


class Notes(list[Note]):
    def tell(self, words: str) -> None:
        """Says how something was understood, in a whole sentence."""
        self.append(Remark(words))

    def warn(self, words: str) -> None:
        """Says what was guessed, rounded or left out, and could change the answer."""
        self.append(Caution(words))

    def tally(self, template: Remark, count: int, first: str = "") -> None:
        """One note on several cases, if there are any. In its words, ``{count:job}`` gives
        "2 jobs", an irregular plural follows a bar, and ``{first}`` names the first case."""
        if count:
            self.append(type(template)(template.words.format(count=_Count(count), first=first)))


class _Count(int):
    def __format__(self, nouns: str) -> str:
        return counted(int(self), *nouns.split("|"))
