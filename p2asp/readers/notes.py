"""The notes that a reading gathers."""

from p2asp.messages.notes import Caution, Note, Remark


class Notes(list[Note]):
    def tell(self, words: str) -> None:
        """Says how something was understood, in a whole sentence."""
        self.append(Remark(words))

    def warn(self, words: str) -> None:
        """Says what was guessed, rounded or left out, and could change the answer."""
        self.append(Caution(words))
