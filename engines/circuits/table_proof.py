"""Writes a refutation by truth tables to the proof: a clause for each false row."""

import cython
from cython.cimports.engines.circuits.buckets import (
    ProjectionRef,
    Table,
    TableRef,
    rows_of,
    table_at,
)
from cython.cimports.engines.core.hints import hint_clause, wants_hints
from cython.cimports.engines.core.proving import log_added, log_deleted
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.native import NONE, Literal, Literals, negate, positive, u32


@cython.cfunc
def log_tables(s: Core, work: ProjectionRef, given: u32) -> cython.void:
    """Logs the tables from offset `given` on. Each replaces the derived tables of its bucket."""
    clause = cython.declare(Literal[20])
    made = given
    for bucket in work.buckets[: s.variables]:
        if bucket == NONE or made == work.tables.size:
            continue
        table = table_at(work, made)
        for row in range(1 << table.width):
            if not rows_of(table)[row]:
                for value in range(2 if wants_hints(s) else 0):
                    hint_false_row(s, work, bucket, table, 2 * row + value, given)
                log_added(s, clause, spell_row(work, table, row, clause))
        made += cython.sizeof(Table) // 4 + (1 << table.width)
        offset = bucket
        while given <= offset != NONE:
            table = table_at(work, offset)
            for row in range(1 << table.width):
                size: u32 = 0 if rows_of(table)[row] else spell_row(work, table, row, clause)
                if size > 2:
                    log_deleted(s, clause, size)
            offset = table.next


@cython.cfunc
def spell_row(work: ProjectionRef, table: TableRef, row: u32, clause: Literals) -> u32:
    """Writes the clause that rules out the row, with the assumptions last. Returns its size."""
    for column in range(table.width):
        clause[column] = positive(work.order[table.columns[column]]) + ((row >> column) & 1)
    clause[table.width], clause[table.width + 1] = negate(work.assumed[0]), negate(work.assumed[1])
    return table.width + 1 + (work.assumed[1] != NONE)


@cython.cfunc
def hint_false_row(
    s: Core, work: ProjectionRef, offset: u32, made: TableRef, values: u32, given: u32
) -> cython.void:
    """Hints a false row of the bucket. `values` is twice the new row plus the dropped value."""
    clause = cython.declare(Literal[20])
    while offset != NONE:
        table = table_at(work, offset)
        row: u32 = values & 1
        own: u32 = 1
        for column in range(made.width):
            if own < table.width and table.columns[own] == made.columns[column]:
                row |= ((values >> (column + 1)) & 1) << own
                own += 1
        if not rows_of(table)[row]:
            size = spell_row(work, table, row, clause)
            hint_clause(s, clause, size)
            # An input clause may lack either assumption or both, so hint each of those forms too.
            for kept in range(table.width, size if offset < given else 0):
                hint_clause(s, clause, kept)
            if offset < given and size == table.width + 2:
                clause[table.width] = clause[size - 1]
                hint_clause(s, clause, size - 1)
            return
        offset = table.next
