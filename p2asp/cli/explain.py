"""``p2asp explain``"""

import argparse
import shutil
import sys

from p2asp.cli import options
from p2asp.cli.console import live_bounds, note_lines
from p2asp.cli.exit_codes import BY_STATUS
from p2asp.cli.input_options import load_instance
from p2asp.display.names import distinct_names
from p2asp.explain.conclusion import backing, headline
from p2asp.explain.one_job import explain_job, find_job
from p2asp.explain.proof import Proof
from p2asp.explain.prose import Section, Sentence
from p2asp.explain.remedies import remedies
from p2asp.explain.steps import BRIEF, EVERYTHING
from p2asp.explain.text import as_text
from p2asp.explain.what_ifs import WhatIfs
from p2asp.limits import Clock
from p2asp.readers.text.source import name_of, naming

_WIDEST_TEXT = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_solving_arguments(parser)
    parser.add_argument("--job", metavar="ID", help="explain this job's forced deadline instead")
    parser.add_argument("--all", action="store_true", help="give every step and name every job")


def run(arguments: argparse.Namespace) -> int:
    instance, rules = load_instance(arguments), options.rules_of(arguments)
    with naming(name_of(arguments.file)):
        job = None if arguments.job is None else find_job(instance, arguments.job)
    detail, clock = EVERYTHING if arguments.all else BRIEF, Clock(arguments.time_limit)
    with live_bounds() as listener:
        what_ifs = WhatIfs(
            instance, arguments.machines, rules, clock, listener, alone=job is not None
        )
        result = what_ifs.result
        answer = backing(instance, result)
        answer.sentences.insert(0, Sentence([headline(instance, result)]))
        if job is not None:
            answer.title = "The whole plan"
            sections = [*explain_job(instance, result, job, detail), answer]
        elif instance.jobs:
            proof = Proof(instance, result, detail.names).section(detail.reasons)
            sections = [answer, proof, remedies(what_ifs, detail.names)]
        else:
            sections = [answer]
    sections.append(Section("", [Sentence([line]) for line in note_lines(what_ifs.notes)]))
    width = min(shutil.get_terminal_size().columns, _WIDEST_TEXT) if sys.stdout.isatty() else None
    print(as_text(sections, distinct_names(instance), width))
    return BY_STATUS[result.status]
