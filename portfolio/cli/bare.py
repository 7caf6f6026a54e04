"""`portfolio [OPTIONS] [FILE [PROOF]]`: `solve`, called as other tools call a SAT solver."""

from __future__ import annotations

import os
from typing import Any

import click

from portfolio.cli.solve import solve
from portfolio.errors import suggestion
from portfolio.version import __version__


def bare_command(group: click.Group) -> click.Command:
    @click.command(
        params=[option for option in solve.params if isinstance(option, click.Option)],
        context_settings=group.context_settings,
        epilog=solve.epilog,
    )
    @click.argument("file", required=False)
    @click.argument("proof_file", required=False, metavar="[PROOF]")
    @click.version_option(__version__, prog_name="portfolio")
    @click.pass_context
    def bare(
        context: click.Context, /, file: str | None, proof_file: str | None, **options: Any
    ) -> int:
        """Solve FILE, or standard input, and write any proof of UNSAT to PROOF."""
        if file is None and os.isatty(0):
            raise click.exceptions.NoArgsIsHelpError(_context_of(group))
        if file is not None:
            refuse_mistyped_command(file, group)
        if proof_file is not None:
            if options["proof"] is not None:
                raise click.UsageError("give PROOF or --proof, not both")
            options["proof"] = proof_file
        if proof_file == "-":
            options.update(proof="/dev/stdout", proof_format=options["proof_format"] or "text")
        return context.invoke(solve, file="-" if file is None else file, **options)

    return bare


def refuse_mistyped_command(word: str, group: click.Group) -> None:
    """Refuses a plain word that names no file, since it was more likely meant as a command."""
    is_file = os.path.lexists(word) and not os.path.isdir(word)  # noqa: PTH112
    if is_file or word.startswith("-") or "." in word or os.sep in word:
        return
    if word in group.commands:
        cause = f"the command comes before its options: portfolio {word} ..."
    else:
        cause = f"No such command or file {word!r}. {suggestion(word, group.commands)}"
    raise click.UsageError(cause, _context_of(group))


def _context_of(group: click.Group) -> click.Context:
    return click.Context(group, info_name="portfolio", **group.context_settings)
