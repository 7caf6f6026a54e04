"""Folders of formulas, made-up databases, and a look inside."""

import sqlite3
from contextlib import closing

from formulas import dimacs

from portfolio.configuration.library import find_configs
from portfolio.configuration.model import Lineup
from portfolio.studies.running.measuring import blank_run
from portfolio.studies.storage.database import open_database
from portfolio.studies.storage.records import Ending, Entrant, Limits, Subject


def folder_of(parent, **formulas):
    (parent / "formulas").mkdir(exist_ok=True)
    for name, clauses in formulas.items():
        (parent / "formulas" / f"{name}.cnf").write_text(dimacs(clauses))
    return parent / "formulas"


def saying(text):
    return ["printf", "%s\\n", text]


def stored(db, table="runs JOIN entrants ON entrants.id = entrant"):
    with closing(sqlite3.connect(db, timeout=60)) as connection:
        connection.row_factory = sqlite3.Row
        return [dict(row) for row in connection.execute(f"SELECT * FROM {table}")]


def made_up(db, times, limit=10, seed=0, paths=None, unsat=(), **columns):
    """`times` has, for each name, its seconds on each formula: None for a timeout."""
    with open_database(db, writing=True) as database, database.transaction():
        for name, column in times.items():
            lineup = Lineup(find_configs({"name": name, "restart_interval": 1 + len(name)}))
            entrant = database.add_entrant(Entrant(name, lineup))
            for place, seconds in enumerate(column):
                path = paths[place] if paths else f"/made/up/{place}.cnf"
                formula = database.add_formula(Subject(path, str(place), {}))
                database.set_current(path, formula)
                run = blank_run(seed, Limits(limit), Ending.TIMEOUT, None, limit)
                if seconds is not None:
                    status = "UNSAT" if place in unsat else "SAT"
                    run = run._replace(status=status, ending="solved", seconds=seconds, winner=name)
                run = run._replace(decisions=10 * place, conflicts=place)._replace(**columns)
                database.add_run("bench", formula, entrant, run)
    return db
