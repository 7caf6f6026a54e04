"""Times Portfolio and its peers in turn on a folder of formulas, and prints PAR-2 by kind."""

from __future__ import annotations

import shlex
from collections.abc import Sequence
from contextlib import ExitStack, closing
from pathlib import Path
from statistics import fmean, geometric_mean
from tempfile import TemporaryDirectory, gettempdir

import click
from corpus import instances
from measured import Run, measure
from solvers import PEERS, installed_peers, portfolio_command


def par2(runs: Sequence[Run], name: str, kind: str, limit: float) -> float:
    return fmean(
        run.seconds if run.solved else 2 * limit
        for run in runs
        if run.name == name and kind in ("all", run.instance.kind)
    )


def print_times(runs: Sequence[Run], names: Sequence[str]) -> None:
    print("\t".join(["formula", *names]))
    for instance in dict.fromkeys(run.instance for run in runs):
        own = [[r for r in runs if (r.instance, r.name) == (instance, name)] for name in names]
        cells = [" ".join(f"{r.seconds:.2f}" if r.solved else "-" for r in cell) for cell in own]
        print("\t".join([instance.path.name, *cells]))


def print_scores(runs: Sequence[Run], names: Sequence[str], limit: float) -> None:
    kinds = ["all", *sorted({run.instance.kind for run in runs})]
    print(f"\nPAR-2 at {limit:g} s, with the ratio to {names[0]}\n")
    print(f"| solver | solved | {' | '.join(kinds)} |\n{'|---' * (len(kinds) + 2)}|")
    for name in names:
        scores = [[par2(runs, one, kind, limit) for one in (name, names[0])] for kind in kinds]
        cells = " | ".join(f"{score:.2f} ({score / base:.2f})" for score, base in scores)
        solved = [run.solved for run in runs if run.name == name]
        print(f"| {name} | {sum(solved)} of {len(solved)} | {cells} |")


def speed_up(runs: Sequence[Run], name: str, base: str, kind: str, limit: float) -> float:
    """A run that gave no answer counts as the limit."""
    ours, theirs = (
        geometric_mean(
            run.seconds if run.solved else limit
            for run in runs
            if run.name == one and kind in ("all", run.instance.kind)
        )
        for one in (name, base)
    )
    return theirs / ours


def print_speed_ups(runs: Sequence[Run], names: Sequence[str], limit: float) -> None:
    kinds = ["all", *sorted({run.instance.kind for run in runs})]
    for name in names[1:]:
        cells = (f"{kind} {speed_up(runs, name, names[0], kind, limit):.2f}" for kind in kinds)
        print(f"\nSpeed-up of {name} over {names[0]}, as a geometric mean: {', '.join(cells)}")


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--limit", default=20.0, show_default=True, help="Seconds for each run.")
@click.option("--seeds", default=1, show_default=True)
@click.option(
    "--ours",
    multiple=True,
    help="Arguments for `portfolio solve`, or `none`; repeatable. {proof} is a scratch file, and "
    "{cluster} the address of two one-core nodes.",
)
@click.option("--at-once", default=1, help="Runs side by side, if each solver takes one core.")
@click.option("--db", type=Path, help="Keep the runs here, for `portfolio report` or to resume.")
@click.option(
    "--peer",
    "peers",
    multiple=True,
    type=click.Choice([*PEERS, "none"]),
    help="Repeatable; ratios are to the first. Default: all on PATH.",
)
def main(
    folder: Path,
    limit: float,
    seeds: int,
    ours: tuple[str, ...],
    at_once: int,
    db: Path | None,
    peers: tuple[str, ...],
) -> None:
    commands = {name: PEERS[name] for name in peers or installed_peers() if name != "none"}
    proof = Path(gettempdir(), "portfolio-benchmark.drat")
    with ExitStack() as stack:
        places = {"{proof}": shlex.quote(str(proof))}
        if any("{cluster}" in arguments for arguments in ours):
            from loopback import Loopback

            scratch = Path(stack.enter_context(TemporaryDirectory()))
            cluster = stack.enter_context(closing(Loopback(scratch)))
            cluster.add_nodes(2)
            places["{cluster}"] = cluster.address
        for arguments in () if ours == ("none",) else ours or [""]:
            words = " ".join(places.get(word, word) for word in arguments.split(" "))
            commands[f"portfolio {arguments}".strip()] = portfolio_command(words)
        formulas = instances(folder)
        runs = measure(formulas, db, solvers=commands, timeout=limit, seeds=seeds, jobs=at_once)
    proof.unlink(missing_ok=True)
    print_times(runs, list(commands))
    print_scores(runs, list(commands), limit)
    print_speed_ups(runs, list(commands), limit)


if __name__ == "__main__":
    main()
