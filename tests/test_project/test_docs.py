"""Keeps docs/configurations.md true to the table of options and the shipped files."""

from running import ROOT

from engines.catalogue import ENGINES
from engines.options import OPTIONS, complete
from portfolio.configuration.library import find_lineup, shipped_configs, shipped_lineups
from portfolio.configuration.model import toml_value

PAGE = ROOT / "docs" / "configurations.md"


def option_row(option):
    values = ", ".join(f"`{choice}`" for choice in option.choices)
    if option.range:
        values = f"{option.range[0]} to {option.range[1]}".replace(str(2**31 - 1), "2^31 - 1")
    other, allowed = option.needs or ("", ())
    needs = f"`{other}`" if other else ""
    if other and allowed != (True,):
        needs += f": {', '.join(allowed)}"
    default = toml_value(option.default)
    return f"| `{option.name}` | `{default}` | {values} | {needs} | {option.help} |"


def config_row_start(config):
    """The last cell, on where it wins, is prose."""
    plain = complete({"engine": config.options["engine"]}) | {"engine": "cdcl"}
    changed = {name: value for name, value in config.options.items() if value != plain[name]}
    settings = [f"`{name} = {toml_value(value)}`" for name, value in changed.items()]
    shown = ", ".join(settings) if len(settings) < 6 else f"See `portfolio configs {config.name}`."
    kind = ENGINES[config.options["engine"]]
    unsat = "with proof" if kind.proves else "no proof" if kind.refutes else "never"
    if kind.certifies and not kind.proves:
        unsat = "with certificate"
    return f"| `{config.name}` | {config.description} | {shown or 'The defaults'} | {unsat} |"


def lineup_row(name):
    lineup = find_lineup(name)
    parts = (lineup.shortcuts, lineup.members, lineup.extras, lineup.specialists)
    cells = [", ".join(f"`{config.name}`" for config in part) for part in parts]
    return f"| `{name}` | {lineup.description} | {' | '.join(cells)} |"


def test_the_page_has_these_rows_and_no_others():
    expected = [
        *map(lineup_row, shipped_lineups()),
        *map(config_row_start, shipped_configs().values()),
        *map(option_row, OPTIONS.values()),
    ]
    rows = [line for line in PAGE.read_text().splitlines() if line.startswith("| `")]
    assert [start for start in expected if not any(row.startswith(start) for row in rows)] == []
    assert len(rows) == len(expected)
