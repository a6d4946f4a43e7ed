import io

import openpyxl
import pytest

from p2asp import InputError
from p2asp.readers import load_bytes


@pytest.fixture(scope="session")
def read():
    """Loads text or bytes as if they were a file."""

    def load(content, name="jobs", **options):
        data = content.encode() if isinstance(content, str) else content
        return load_bytes(data, name, **options)

    return load


@pytest.fixture(scope="session")
def links(read):
    """Loads content, and gives each job's sorted prerequisites by id."""

    def load(content, name="jobs", **options):
        return {job.id: sorted(job.after) for job in read(content, name, **options).jobs}

    return load


@pytest.fixture(scope="session")
def notes(read):
    return lambda content, name="jobs", **options: "\n".join(read(content, name, **options).notes)


@pytest.fixture(scope="session")
def refusal(read):
    """The message with which content is refused."""

    def load(content, name="jobs", **options):
        with pytest.raises(InputError) as caught:
            read(content, name, **options)
        return str(caught.value)

    return load


@pytest.fixture(scope="session")
def workbook():
    """The bytes of a workbook with the given rows on each named sheet."""

    def build(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        stream = io.BytesIO()
        book.save(stream)
        return stream.getvalue()

    return build
