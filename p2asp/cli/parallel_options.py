"""``--jobs`` and ``--cluster``, which hunt, sweep and batch share."""

import argparse

from p2asp.cli.options import positive


def add_parallel_arguments(parser: argparse.ArgumentParser) -> None:
    either = parser.add_mutually_exclusive_group()
    either.add_argument(
        "--jobs",
        type=positive("the number of processes"),
        metavar="N",
        help="local processes to use (default: one for each core, up to 8)",
    )
    either.add_argument(
        "--cluster", metavar="ADDRESS", help="run on the Dask cluster at tcp://HOST:PORT"
    )
