"""Times Portfolio and its peers in turn on a folder of formulas, and prints PAR-2."""

from __future__ import annotations

from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

import click
from corpus import Instance, instances, satisfies
from solvers import PEERS, installed_peers, portfolio_command, run

Times = dict[str, dict[Instance, float | None]]


def time_all(
    commands: dict[str, list[str]], formulas: list[Instance], limit: float, scratch: Path
) -> Times:
    times: Times = {name: {} for name in commands}
    formula = scratch / "formula.cnf"
    print("\t".join(["formula", *commands]))
    for instance in formulas:
        text = instance.text()
        formula.write_bytes(text)
        expected = instance.status
        for name, command in commands.items():
            result = run(command, formula, limit, scratch)
            expected = expected or result.status
            if result.status not in (None, expected):
                raise click.ClickException(f"{instance.path}: {name} disputes {expected}")
            if result.status == "SAT" and not satisfies(result.model(), text):
                raise click.ClickException(f"{instance.path}: {name} gave a wrong model")
            times[name][instance] = result.seconds if result.status else None
        cells = [f"{row[instance]:.2f}" if row[instance] else "-" for row in times.values()]
        print("\t".join([instance.path.name, *cells]), flush=True)
    return times


def par2(times: dict[Instance, float | None], kind: str, limit: float) -> float:
    return fmean(
        seconds or 2 * limit
        for instance, seconds in times.items()
        if kind in ("all", instance.kind)
    )


def print_scores(times: Times, limit: float) -> None:
    reference, reference_times = next(iter(times.items()))
    kinds = ["all", *sorted({instance.kind for instance in reference_times})]
    print(f"\nPAR-2 at {limit:g} s, with the ratio to {reference}\n")
    print(f"| solver | solved | {' | '.join(kinds)} |\n{'|---' * (len(kinds) + 2)}|")
    for name, own in times.items():
        scores = [(par2(own, kind, limit), par2(reference_times, kind, limit)) for kind in kinds]
        cells = " | ".join(f"{score:.2f} ({score / base:.2f})" for score, base in scores)
        print(f"| {name} | {sum(map(bool, own.values()))} of {len(own)} | {cells} |")


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--limit", default=20.0, show_default=True, help="Seconds for each run.")
@click.option("--ours", multiple=True, help="Arguments for `portfolio solve`; repeatable.")
@click.option(
    "--peer",
    "peers",
    multiple=True,
    type=click.Choice([*PEERS, "none"]),
    help="Repeatable; ratios are to the first. Default: all on PATH.",
)
def main(folder: Path, limit: float, ours: tuple[str, ...], peers: tuple[str, ...]) -> None:
    formulas = instances(folder)
    if not formulas:
        raise click.ClickException(f"{folder} holds no .cnf files")
    missing = set(peers) - {*installed_peers(), "none"}
    if missing:
        raise click.ClickException(f"not on PATH: {', '.join(missing)}")
    commands = {name: PEERS[name] for name in peers or installed_peers() if name != "none"}
    for arguments in ours or [""]:
        commands[f"portfolio {arguments}".strip()] = portfolio_command(arguments)
    with TemporaryDirectory() as scratch:
        print_scores(time_all(commands, formulas, limit, Path(scratch)), limit)


if __name__ == "__main__":
    main()
