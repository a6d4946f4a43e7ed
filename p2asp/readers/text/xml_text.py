"""Parses XML within the limits."""

import io
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from p2asp.messages.errors import InputError
from p2asp.readers import limits


def parse_xml(text: str, job_tag: str) -> Element:
    """The document, with no namespaces in its tags. Each ``job_tag`` counts as a job."""
    limits.ELEMENTS.check(text.count("<") - text.count("</"))
    depth, jobs, root = 0, 0, Element("")
    try:
        for event, element in iterparse(io.StringIO(text.lstrip()), events=("start", "end")):
            depth += 1 if event == "start" else -1
            limits.NESTING.check(depth)
            if event == "end":
                element.tag = element.tag.rpartition("}")[2]
                jobs += element.tag == job_tag
                limits.JOBS.check(jobs)
                root = element
    except DefusedXmlException:
        raise InputError("the file defines XML entities, which are not read") from None
    except (ParseError, UnicodeError) as error:
        raise InputError(f"not valid XML: {error}") from None
    return root
