"""`portfolio split`."""

from __future__ import annotations

import click

from portfolio.api.splitting import MOST_CUBES, USUAL_CUBES, split_source
from portfolio.cli.options import force_option, relaxed_option, strict_option, tolerance
from portfolio.cli.output import emit_lines
from portfolio.dimacs.stream import display_name
from portfolio.outputs.files import own_descriptor


@click.command(short_help="Write cubes that cover a formula.")
@click.argument("file")
@click.option(
    "-o", "--output", required=True, metavar="CUBES", help="The file; - is standard output."
)
@click.option(
    "-n",
    "wanted",
    type=click.IntRange(1, MOST_CUBES),
    default=USUAL_CUBES,
    metavar="N",
    help=f"How many cubes; an easy formula may get fewer. Default: {USUAL_CUBES}.",
)
@strict_option
@relaxed_option
@force_option
def split(file: str, output: str, wanted: int, strict: bool, relaxed: bool, force: bool) -> None:
    """Split a DIMACS CNF file by lookahead, and write its cubes as the `a` lines of iCNF."""
    cubes = split_source(file, wanted, output, force, tolerance(strict, relaxed))
    if output != "-" and own_descriptor(output) != 1:
        emit_lines([f"c {display_name(output)}: {len(cubes)} cube{'s' * (len(cubes) > 1)}"])
