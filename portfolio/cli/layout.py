"""Fits a race's figures on a screen. A table drops columns and merges rows, but cuts no name."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from math import floor, inf
from typing import NamedTuple

from portfolio.cli.output import aligned
from portfolio.durations import rough_amounts, spell_duration
from portfolio.result import MAIN_COUNTERS, SHARING_COUNTERS, Outcome, RaceProgress, WorkerReport
from portfolio.sizes import spell_size

TEXT_COLUMNS = ("config", "outcome")
FIRST_TO_GO = (
    *("restarts", "propagations", "used", "exported", "seed", "node", "imported", "decisions"),
    *("time", "flips", "memory", "conflicts", "outcome"),
)
GAP = "  "

Row = dict[str, str]


def fitted_table(reports: Sequence[WorkerReport], width: int, height: int) -> list[str]:
    """Shows the first that fits: a row per member, a row per configuration, or just the names."""
    if not reports:
        return []
    teams: dict[str, list[WorkerReport]] = defaultdict(list)
    for report in reports:
        teams[report.config].append(report)
    if len(reports) < height:
        rows = list(map(_member_row, reports))
    else:
        rows = list(map(_team_row, teams.values()))
    lines = _within_width(rows, width)
    if _screen_lines(lines, width) <= height:
        return lines
    return _names_alone(list(teams.values()), width, height)


def full_table(reports: Sequence[WorkerReport], width: float = inf) -> list[str]:
    """Has a row for each member, however many there are."""
    rows = list(map(_member_row, reports))
    if any(report.node for report in reports):
        rows = [{**row, "node": str(one.node)} for row, one in zip(rows, reports, strict=True)]
    return _within_width(rows, width) if rows else []


class Figures(NamedTuple):
    variables: str
    clauses: str
    rate: str
    shared: str
    memory: str
    jobs: str
    losses: str
    since_save: str


def figures_of(race: RaceProgress, rate: float) -> Figures:
    since_save = race.seconds_since_save
    return Figures(
        _short(race.variables, 6),
        _short(race.clauses, 7),
        _short(rate, 6),
        _short(race.shared, 6),
        spell_size(race.memory),
        f"{race.running_jobs}/{race.jobs}",
        _short(race.losses, 4),
        "-" if since_save is None else spell_duration(since_save),
    )


def _short(count: float, width: int) -> str:
    """Gives all digits if they fit, and else counts in thousands, millions and so on."""
    forms = (f"{count / 1000**power:.0f}{unit}" for power, unit in enumerate(["", *"kMGTP"]))
    return next((form for form in forms if len(form) <= width), f"{count:.0e}")


def cube_phrases(race: RaceProgress) -> list[str]:
    if race.cubes is None:
        return []
    refuted, still_open = _short(race.cubes.refuted, 6), _short(race.cubes.open, 6)
    # Round down, so that it never says 100% while a cube is open.
    done = f"{floor(1000 * race.cubes.done) / 10:.1f}% done"
    return [f"{refuted} cubes refuted", f"{still_open} open", done, _time_left(race.seconds_left)]


def _time_left(seconds: tuple[float, float] | None) -> str:
    if seconds is None:
        return "time left unknown"
    (low_unit, [low]), (unit, [high]) = (rough_amounts(max(bound, 1)) for bound in seconds)
    start = f"{low} to" if low_unit == unit else f"{low} {low_unit} to"
    return f"{start if seconds[0] else 'up to'} {high} {unit} left"


def summary_lines(stage: str, race: RaceProgress | None, width: int) -> list[str]:
    """Words the figures of the whole race, and breaks lines only between two of them."""
    lines = [stage]
    if race is None:
        return lines
    told = figures_of(race, race.conflicts_per_second)
    phrases = [f"{told.variables} variables", f"{told.clauses} clauses", f"{told.rate} conflicts/s"]
    phrases += [f"{told.shared} shared", told.memory, f"{told.jobs} jobs"]
    phrases += [f"{told.losses} lost"] * bool(race.losses)
    phrases += [f"saved {told.since_save} ago"] * (race.seconds_since_save is not None)
    for phrase in phrases + cube_phrases(race):
        if len(lines[-1]) + len(", ") + len(phrase) <= width:
            lines[-1] += f", {phrase}"
        else:
            lines.append(phrase)
    return lines


def _member_row(report: WorkerReport) -> Row:
    return {
        "config": report.config,
        "seed": str(report.seed),
        "outcome": report.outcome,
        "time": f"{report.seconds:.2f} s",
        "memory": f"{report.peak_memory / 1e6:.0f} MB",
        **{name: str(getattr(report, name)) for name in MAIN_COUNTERS + SHARING_COUNTERS},
    }


def _team_row(team: list[WorkerReport]) -> Row:
    return {
        "config": team[0].config,
        "outcome": _count_outcomes(team),
        "time": f"{sum(report.seconds for report in team):.0f} s",
        "memory": f"{sum(report.peak_memory for report in team) / 1e6:.0f} MB",
        **{
            name: str(sum(getattr(report, name) for report in team))
            for name in MAIN_COUNTERS + SHARING_COUNTERS
        },
    }


def _within_width(rows: list[Row], width: float) -> list[str]:
    shown = list(rows[0])
    for unwanted in ("", *FIRST_TO_GO):
        shown = [name for name in shown if name != unwanted]
        cells = [shown, *([row[name] for name in shown] for row in rows)]
        text_places = {place for place, name in enumerate(shown) if name in TEXT_COLUMNS}
        lines = [line.rstrip() for line in aligned(cells, text_places)]
        if max(map(len, lines)) <= width:
            break
    return lines


def _names_alone(teams: list[list[WorkerReport]], width: int, height: int) -> list[str]:
    """Lists the configurations still running, in columns, and then counts each outcome."""
    names = [t[0].config for t in teams if any(one.outcome is Outcome.RUNNING for one in t)]
    longest = max(map(len, names), default=0)
    across = max(1, (width + len(GAP)) // (longest + len(GAP)))
    names_shown = across * max(0, (height - 1) // _screen_lines([" " * longest], width))
    lines = [
        GAP.join(name.ljust(longest) for name in names[start : start + across]).rstrip()
        for start in range(0, min(len(names), names_shown), across)
    ]
    summary = _count_outcomes(report for team in teams for report in team)
    if len(names) > names_shown:
        summary += f", names not shown: {len(names) - names_shown}"
    return [*lines, summary]


def _count_outcomes(reports: Iterable[WorkerReport]) -> str:
    outcomes = Counter(report.outcome for report in reports)
    return ", ".join(f"{count} {outcome}" for outcome, count in outcomes.items())


def _screen_lines(lines: list[str], width: int) -> int:
    return sum(max(1, -(-len(line) // width)) for line in lines)
