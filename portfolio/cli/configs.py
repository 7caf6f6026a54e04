"""`portfolio configs`."""

from __future__ import annotations

import click

from portfolio.cli.output import emit, emit_lines
from portfolio.configuration.library import (
    UnknownName,
    find_lineup,
    shipped_configs,
    shipped_lineups,
)
from portfolio.configuration.model import Lineup, lineup_as_toml
from portfolio.errors import suggestion


@click.command()
@click.argument("name", required=False)
def configs(name: str | None) -> None:
    """List configurations and lineups, or show one as TOML.

    The TOML is a file that `solve --lineup` takes. NAME may also be your own file, to check it.
    """
    if name is None:
        emit_lines(_listing())
    else:
        emit([lineup_as_toml(_find(name)).encode()])


def _find(name: str) -> Lineup:
    if name in shipped_configs():
        return Lineup((shipped_configs()[name],))
    try:
        return find_lineup(name)
    except UnknownName:
        hint = suggestion(name, [*shipped_configs(), *shipped_lineups()])
        raise click.UsageError(f"unknown configuration or lineup {name!r}. {hint}") from None


def _listing() -> list[str]:
    sections = {
        "Configurations (-c NAME):": {n: c.description for n, c in shipped_configs().items()},
        "Lineups (--lineup NAME):": {n: find_lineup(n).description for n in shipped_lineups()},
    }
    width = max(len(name) for entries in sections.values() for name in entries)
    lines = []
    for title, entries in sections.items():
        lines += [title, *(f"  {name:{width}}  {text}" for name, text in entries.items()), ""]
    return lines[:-1]
