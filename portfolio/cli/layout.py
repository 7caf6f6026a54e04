"""Fits the table of workers on a screen. It drops columns and merges rows, but cuts no name."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from portfolio.cli.answer import COLUMNS, TEXT_COLUMNS, worker_cells
from portfolio.cli.output import aligned
from portfolio.result import MAIN_COUNTERS, SHARING_COUNTERS, Outcome, WorkerReport

FIRST_TO_GO = (
    *("restarts", "propagations", "used", "exported", "seed", "imported", "decisions"),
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
        rows = [dict(zip(COLUMNS, worker_cells(report), strict=True)) for report in reports]
    else:
        rows = list(map(_team_row, teams.values()))
    lines = _within_width(rows, width)
    if _screen_lines(lines, width) <= height:
        return lines
    return _names_alone(list(teams.values()), width, height)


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


def _within_width(rows: list[Row], width: int) -> list[str]:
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
