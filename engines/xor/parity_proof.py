"""Proves in DRAT that some XORs sum to 0 = 1.

A long row is a chain of new variables, each the sum of the row up to there. All chains follow one
order, so two are summed in a single walk along them (after Philipp and Rebola-Pardo). Each round
sums the rows in pairs, neighbours first, so a proof has about n log n steps for n variables.
"""

import cython
from cython.cimports.engines.contract import Engine
from cython.cimports.engines.native import NONE, count_bits, i64, require, u32
from cython.cimports.engines.records.proof import ADD, DROP, Step, begin_step, end_step, put_literal
from cython.cimports.engines.structures.memory import (
    allocate_words,
    pop,
    push,
    reserve,
    run_out_of_memory,
)
from cython.cimports.engines.xor.parity_proof import (
    MOST_PLAIN,
    ParityProofRef,
    RowRef,
    Xor,
    XorRef,
    links_in,
    row_in,
    variables_in,
)


@cython.cfunc
def start_parity_proof(engine: Engine, work: ParityProofRef) -> cython.void:
    """After this, the caller must `add_row` each row and push its offset on `sums`."""
    work.last_name = engine.formula.variables
    work.holders = allocate_words(2 * cython.cast(i64, engine.variables))


@cython.cfunc
def add_row(work: ParityProofRef, variables: cython.pointer[u32], size: u32, parity: u32) -> u32:
    offset = begin_row(work, size, parity)
    for variable in variables[:size]:
        push(work.words, variable)
    end_row(work, offset)
    return offset


@cython.cfunc
def begin_row(work: ParityProofRef, most: i64, parity: u32) -> u32:
    """The caller pushes the variables next. No row moves in memory up to `end_row`."""
    offset = work.words.size
    if offset + 3 + 2 * most >= NONE:
        run_out_of_memory()
    reserve(work.words, 3 + 2 * most)
    work.words.size += 3
    row_in(work, offset).parity, row_in(work, offset).taken = parity, False
    return offset


@cython.cfunc
def end_row(work: ParityProofRef, offset: u32) -> cython.void:
    row = row_in(work, offset)
    row.size = work.words.size - offset - 3
    for _ in range(row.size):
        push(work.words, 0)
    if not row.size and row.parity:
        work.refuted = True


@cython.cfunc
def sum_some_rows(engine: Engine, work: ParityProofRef) -> cython.void:
    """Takes one step. Once `work.refuted` is set, the empty clause follows by propagation."""
    engine.count.ticks += 1
    if work.next_row < work.rows.size:
        first = work.rows.data[work.next_row]
        work.next_row += 1
        if not row_in(work, first).taken:
            second = find_neighbour(work, first)
            if second == NONE:
                push(work.leftovers, first)
            else:
                sum_rows(engine, work, first, second)
    elif work.leftovers.size > 1:
        first = pop(work.leftovers)
        sum_rows(engine, work, first, pop(work.leftovers))
    else:
        start_round(engine, work)


@cython.cfunc
def start_round(engine: Engine, work: ParityProofRef) -> cython.void:
    if work.leftovers.size:
        push(work.sums, pop(work.leftovers))
    require(work.sums.size > 1)
    work.rows[0], work.sums[0] = work.sums[0], work.rows[0]
    work.sums.size = work.next_row = 0
    for filling in range(2):
        for offset in work.rows.data[: work.rows.size]:
            row = row_in(work, offset)
            row.taken = False
            engine.count.ticks += row.size
            for variable in variables_in(row)[: row.size]:
                pair = work.holders + 2 * cython.cast(i64, variable)
                pair[0], pair[1] = (offset if filling else NONE), (pair[0] if filling else NONE)


@cython.cfunc
def find_neighbour(work: ParityProofRef, offset: u32) -> u32:
    """Takes the row, and returns the shortest untaken row known to share a variable, or NONE."""
    row = row_in(work, offset)
    row.taken = True
    best: u32 = NONE
    for variable in variables_in(row)[: row.size]:
        for other in (work.holders + 2 * cython.cast(i64, variable))[:2]:
            if other == NONE or row_in(work, other).taken:
                continue
            if best == NONE or row_in(work, other).size < row_in(work, best).size:
                best = other
    return best


@cython.cfunc
def sum_rows(engine: Engine, work: ParityProofRef, first: u32, second: u32) -> cython.void:
    most: i64 = row_in(work, first).size + row_in(work, second).size
    offset = begin_row(work, most, row_in(work, first).parity ^ row_in(work, second).parity)
    one, other, total = row_in(work, first), row_in(work, second), row_in(work, offset)
    other.taken = True
    shared = cython.declare(Xor[1])
    shared.size = 0
    left: u32 = 0
    right: u32 = 0
    while left < one.size or right < other.size:
        ours, theirs = variable_at(one, left), variable_at(other, right)
        if ours != theirs:
            push(work.words, min(ours, theirs))
        elif shared.size <= MOST_PLAIN:
            toggle(shared, engine.formula.names[ours])
        left += ours <= theirs
        right += theirs <= ours
    end_row(work, offset)
    if total.size or total.parity:
        push(work.sums, offset)
        if total.size + shared.size > MOST_PLAIN or has_links(one) or has_links(other):
            sum_chains(engine, work, one, other, total)
        else:
            spelt = cython.declare(Xor[1])
            spell_out(engine, total, spelt)
            # With all other shared variables set, one row forces the last and the other fails.
            derive(engine, spelt, shared.names, shared.size - (shared.size > 0))
    if not work.refuted:
        forget_row(engine, one)
        forget_row(engine, other)


@cython.cfunc
@cython.inline
def variable_at(row: RowRef, index: u32) -> u32:
    return variables_in(row)[index] if index < row.size else NONE


@cython.cfunc
@cython.inline
def has_links(row: RowRef) -> cython.bint:
    return row.size > 1 and links_in(row)[1] != 0


@cython.cfunc
def link_at(engine: Engine, row: RowRef, count: u32) -> u32:
    """Returns the name for the sum of the row's first `count` variables, or 0 if `count` is 0."""
    if count > 1:
        return links_in(row)[count - 1]
    return engine.formula.names[variables_in(row)[0]] if count else 0


@cython.cfunc
def sum_chains(
    engine: Engine, work: ParityProofRef, one: RowRef, other: RowRef, total: RowRef
) -> cython.void:
    """Derives `total`, the sum of two rows, in one walk along their chains.

    After each variable the proof holds `known`, which says that the links reached in the three rows
    sum to 0. At the end, the units for the two rows' last links give the unit for that of `total`.
    """
    make_chain(engine, work, one)
    make_chain(engine, work, other)
    known, following = cython.declare(Xor), cython.declare(Xor)
    known.size = known.parity = 0
    left: u32 = 0
    right: u32 = 0
    made: u32 = 0
    while left < one.size or right < other.size:
        ours, theirs = variable_at(one, left), variable_at(other, right)
        left += ours <= theirs
        right += theirs <= ours
        made += ours != theirs
        if ours != theirs and made > 1:
            define_link(engine, work, total, made - 1)
        following.size = following.parity = 0
        toggle(cython.address(following), link_at(engine, one, left))
        toggle(cython.address(following), link_at(engine, other, right))
        toggle(cython.address(following), link_at(engine, total, made))
        name: u32 = engine.formula.names[min(ours, theirs)]
        splits: u32 = 1
        for own in following.names[: following.size]:
            splits &= own != name
        derive(engine, cython.address(following), cython.address(name), splits)
        log_xor(engine, cython.address(known), DROP)
        known = following
    if total.size:
        following.size, following.parity = 0, total.parity
        toggle(cython.address(following), link_at(engine, total, made))
        log_xor(engine, cython.address(following), ADD)
        log_xor(engine, cython.address(known), DROP)


@cython.cfunc
def make_chain(engine: Engine, work: ParityProofRef, row: RowRef) -> cython.void:
    """Gives the row links. Each in turn replaces the two names that it sums in the row's XOR."""
    if row.size < 2 or has_links(row):
        return
    known, following = cython.declare(Xor), cython.declare(Xor)
    spell_out(engine, row, cython.address(known))
    for index in range(1, row.size):
        define_link(engine, work, row, index)
        name: u32 = engine.formula.names[variables_in(row)[index]]
        following = known
        toggle(cython.address(following), name)
        toggle(cython.address(following), link_at(engine, row, index))
        toggle(cython.address(following), links_in(row)[index])
        derive(engine, cython.address(following), cython.address(name), 1)
        log_xor(engine, cython.address(known), DROP)
        known = following


@cython.cfunc
def define_link(engine: Engine, work: ParityProofRef, row: RowRef, index: u32) -> cython.void:
    work.last_name += 1
    if work.last_name >= NONE:
        run_out_of_memory()
    links_in(row)[index] = work.last_name
    log_definition(engine, row, index, ADD)


@cython.cfunc
def log_definition(engine: Engine, row: RowRef, index: u32, step: Step) -> cython.void:
    """Logs a link's definition. The link comes first in each clause, as that is the RAT pivot."""
    definition = cython.declare(Xor[1])
    definition.size = definition.parity = 0
    toggle(definition, links_in(row)[index])
    toggle(definition, link_at(engine, row, index))
    toggle(definition, engine.formula.names[variables_in(row)[index]])
    log_xor(engine, definition, step)


@cython.cfunc
def forget_row(engine: Engine, row: RowRef) -> cython.void:
    if has_links(row):
        for index in range(1, row.size):
            log_definition(engine, row, index, DROP)
    else:
        spelt = cython.declare(Xor[1])
        spell_out(engine, row, spelt)
        log_xor(engine, spelt, DROP)


@cython.cfunc
def spell_out(engine: Engine, row: RowRef, xor: XorRef) -> cython.void:
    xor.size, xor.parity = 0, row.parity
    for variable in variables_in(row)[: row.size]:
        toggle(xor, engine.formula.names[variable])


@cython.cfunc
def toggle(xor: XorRef, name: u32) -> cython.void:
    for index in range(xor.size):
        if xor.names[index] == name:
            xor.size -= 1
            xor.names[index] = xor.names[xor.size]
            return
    xor.names[xor.size] = name
    xor.size += name != 0


@cython.cfunc
def derive(engine: Engine, xor: XorRef, splits: cython.pointer[u32], count: u32) -> cython.void:
    """Adds the XOR's clauses. Each must follow by propagation once the `splits` have values."""
    wider = cython.declare(Xor[1])
    wider[0] = xor[0]
    for name in splits[:count]:
        toggle(wider, name)
    for signs in range(1 << xor.size):
        if count_bits(signs) & 1 != xor.parity:
            derive_clause(engine, wider, xor.size, signs)


@cython.cfunc
def derive_clause(engine: Engine, wider: XorRef, size: u32, signs: u32) -> cython.void:
    """Derives the clause over the first `size` names, by cases on the remaining names."""
    if size < wider.size:
        prove_cases(engine, wider, size, signs, ADD)
    # The empty clause is left for the engine to write.
    if size:
        log_clause(engine, wider.names, size, signs, ADD)
        if size < wider.size:
            prove_cases(engine, wider, size, signs, DROP)


@cython.cfunc
def prove_cases(engine: Engine, wider: XorRef, size: u32, signs: u32, step: Step) -> cython.void:
    """Adds or drops the clause extended by each sign of the next name. The last needs one sign."""
    sign: u32
    for sign in range(2 if size + 1 < wider.size else 1):
        if step == ADD:
            derive_clause(engine, wider, size + 1, signs | sign << size)
        else:
            log_clause(engine, wider.names, size + 1, signs | sign << size, DROP)


@cython.cfunc
def log_xor(engine: Engine, xor: XorRef, step: Step) -> cython.void:
    for signs in range(1 << xor.size if xor.size else 0):
        if count_bits(signs) & 1 != xor.parity:
            log_clause(engine, xor.names, xor.size, signs, step)


@cython.cfunc
def log_clause(
    engine: Engine, names: cython.pointer[u32], size: u32, signs: u32, step: Step
) -> cython.void:
    """Logs the clause that rules out the assignment whose true names are the bits of `signs`."""
    if step == DROP and size < 2:
        return
    engine.count.ticks += 2 + size
    begin_step(engine.proof, step, size)
    for index in range(size):
        put_literal(engine.proof, names[index], (signs >> index) & 1)
    end_step(engine.proof)
