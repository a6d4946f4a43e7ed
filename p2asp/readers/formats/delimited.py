"""CSV and TSV, including Curricular Analytics files and Markdown tables."""

from p2asp.readers.drafts.draft import Draft
from p2asp.readers.revision import revised_table
from p2asp.readers.tables.layout import header_score, read_table
from p2asp.readers.tables.separated import separated_table
from p2asp.readers.text.source import Source


def read(source: Source, draft: Draft) -> None:
    table = separated_table(source.text, header_score(draft.options))
    read_table(revised_table(table), draft)
