"""`portfolio inspect`."""

from __future__ import annotations

import json
import math
from collections import Counter
from dataclasses import asdict

import click

from portfolio.cli.options import relaxed_option, strict_option, tolerance
from portfolio.cli.output import emit_lines
from portfolio.result import Inspection, Symmetry

MOST_LENGTHS_SHOWN = 12
MOST_STRUCTURES_SHOWN = 6
STRUCTURES = {
    "rows": "{} interchangeable rows",
    "rows-and-columns": "{} interchangeable rows by {} columns",
    "graph": "the edges among {} interchangeable vertices",
    "subsets": "subsets of {} interchangeable points",
}


@click.command(short_help="Show a formula's size, classes and symmetry.")
@click.argument("file")
@click.option("--json", "json_output", is_flag=True, help="Print one JSON object instead of text.")
@strict_option
@relaxed_option
def inspect(file: str, json_output: bool, strict: bool, relaxed: bool) -> None:
    """Show a formula's size, its XORs, the easy classes that it is in, and its symmetry."""
    from portfolio.inspection import inspect_source

    found = inspect_source(file, tolerance(strict, relaxed))
    emit_lines([json.dumps(asdict(found))] if json_output else _as_text(found))


def _as_text(found: Inspection) -> list[str]:
    classes = f"{', '.join(found.classes)} ({', '.join(found.shapes)})" if found.classes else "none"
    return [
        f"Variables:    {found.variables}, of which {found.used_variables} occur",
        f"Literals:     {found.literals}",
        f"Clauses:      {found.clauses}",
        *_by_length(found.clause_lengths),
        f"XORs:         {found.xors}",
        *_by_length(found.xor_lengths),
        f"Easy classes: {classes}",
        *_symmetry_lines(found.symmetry),
    ]


def _symmetry_lines(symmetry: Symmetry | None) -> list[str]:
    if symmetry is None:
        return ["Symmetry:     not looked for, in so large a formula"]
    doubt = "" if symmetry.complete else ", in a search that was cut short"
    if not symmetry.generators:
        return [f"Symmetry:     none found{doubt}"]
    bits = symmetry.order_bits
    order = f"{2**bits:.0f}" if bits < 30 else f"over 10^{math.floor(bits * math.log10(2))}"
    named = Counter(STRUCTURES[s.kind].format(*s.sizes) for s in symmetry.structures)
    lines = [text + f", {count} times" * (count > 1) for text, count in named.items()]
    if rest := lines[MOST_STRUCTURES_SHOWN:]:
        lines[MOST_STRUCTURES_SHOWN:] = [f"and {len(rest)} more"]
    return [
        f"Symmetry:     {order} symmetries of {symmetry.moved_variables} variables{doubt}",
        f"  generators: {symmetry.generators}, of which {symmetry.negating} negate literals",
        *(f"  structure:  {line}" for line in lines),
    ]


def _by_length(counts: dict[int, int]) -> list[str]:
    lengths = list(counts)
    rows = {str(length): counts[length] for length in lengths[:MOST_LENGTHS_SHOWN]}
    if rest := lengths[MOST_LENGTHS_SHOWN:]:
        rows[f"{rest[0]} to {rest[-1]}" if rest[1:] else str(rest[0])] = sum(
            counts[n] for n in rest
        )
    return [f"{f'  length {label}:':13} {count}" for label, count in rows.items()]
