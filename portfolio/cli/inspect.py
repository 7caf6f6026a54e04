"""`portfolio inspect`."""

from __future__ import annotations

import json
from dataclasses import asdict
from functools import partial

import click

from portfolio.cli.output import complain, emit_lines
from portfolio.result import Inspection

MOST_LENGTHS_SHOWN = 12


@click.command(short_help="Show a formula's size, XORs and easy classes.")
@click.argument("file")
@click.option("--json", "json_output", is_flag=True, help="Print one JSON object instead of text.")
@click.option("--strict", is_flag=True, help="Refuse input that would draw a warning.")
def inspect(file: str, json_output: bool, strict: bool) -> None:
    """Show a formula's size, its XORs, and the easy classes that it is in."""
    from portfolio.inspection import inspect_source

    found = inspect_source(file, None if strict else partial(complain, "warning"))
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
    ]


def _by_length(counts: dict[int, int]) -> list[str]:
    lengths = list(counts)
    rows = {str(length): counts[length] for length in lengths[:MOST_LENGTHS_SHOWN]}
    if rest := lengths[MOST_LENGTHS_SHOWN:]:
        rows[f"{rest[0]} to {rest[-1]}" if rest[1:] else str(rest[0])] = sum(
            counts[n] for n in rest
        )
    return [f"{f'  length {label}:':13} {count}" for label, count in rows.items()]
