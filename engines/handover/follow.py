"""A follower's side of shared simplification: it replaces its clauses by the lead's.

It keeps what it has learned, its units, and the scores and phases of the variables that remain.
It removes no variable by itself, so the lead's reconstruction is its own too.
"""

import cython
from cython.cimports.engines.core.arena import (
    BINARY,
    GARBAGE,
    first_clause,
    literals_in,
    next_clause,
    store_clause,
)
from cython.cimports.engines.core.attach import attach_clauses, clean_root, pack_arena
from cython.cimports.engines.core.clauses import add_clause, add_unit, discard_clause
from cython.cimports.engines.core.lists import DETACHED, empty_lists, watches_of
from cython.cimports.engines.core.numbering import (
    alias_in,
    image_of,
    is_alias,
    is_fixed,
    is_gone,
    is_present,
    note_alias,
    retire_number,
)
from cython.cimports.engines.core.pacing import announce_work
from cython.cimports.engines.core.proving import log_deleted, log_dropped
from cython.cimports.engines.core.state import REMOVED, Core, root_image
from cython.cimports.engines.core.translate import FITS, translate
from cython.cimports.engines.core.variables import add_variable, flag_removed, renumber_variables
from cython.cimports.engines.handover.edition import (
    EditionHeader,
    EditionRef,
    digest_of_edition,
    words_of,
)
from cython.cimports.engines.handover.writer import outer_named
from cython.cimports.engines.native import (
    Literal,
    Literals,
    Variable,
    i64,
    is_negative,
    negate,
    positive,
    u32,
    variable_of,
)
from cython.cimports.engines.sharing.bulletin import take_notice
from cython.cimports.engines.sharing.link import LinkRef
from cython.cimports.engines.simplify.substitute import rewrite_clauses
from cython.cimports.engines.structures.memory import (
    Stack,
    StackRef,
    allocate_words,
    release,
    resize,
)
from cython.cimports.libc.string import memcpy

from engines.handover.edition import EDITIONS
from engines.statistics import slot_of

CLAUSES_LEFT_BEHIND = cython.declare(cython.int, slot_of("clauses_left_behind"))


@cython.cfunc
def fetch_edition(link: LinkRef) -> EditionRef:
    """Returns a copy of a new edition, which the caller must release, or NULL.

    The lead never waits, and may overwrite the edition during the copy. A newer one is then posted.
    """
    posted = cython.cast(EditionRef, take_notice(link, link.editions))
    if not posted:
        return cython.NULL
    words: i64 = posted.words
    size: i64 = cython.sizeof(EditionHeader) + 4 * words
    if words < 0 or words > link.editions.capacity or size > link.editions.capacity:
        return cython.NULL
    edition = cython.cast(EditionRef, resize(cython.NULL, size, 1))
    memcpy(edition, posted, size)
    if edition.words == words and edition.digest == digest_of_edition(edition):
        return edition
    release(edition)
    return cython.NULL


@cython.cfunc
def move_onto(s: Core, edition: EditionRef) -> cython.void:
    """Adopts the edition's formula, and releases the edition. Needs level 0, fully propagated.

    Before and after, these hold:
    - The outer numbers below `numbering.common` mean the same here as in the lead.
    - The irredundant clauses are those of the last edition (at first, the race's formula),
      simplified by this member's units, plus binary clauses that it has learned or imported.
    - Each learned clause follows from the input and the definitions of the lead's variables, and
      has no variable that the last edition has removed.
    - The first `borrowed_size` words of the lead's posted steps lead back to the race's formula.
    """
    s.guided = False
    s.statistics[EDITIONS] += 1
    s.count.ticks += edition.words
    announce_work(s, 0)
    drop_irredundant(s)
    images = words_of(edition)
    names = images + edition.variables
    for outer in range(s.numbering.common, edition.variables):
        add_variable(s, names[outer - s.numbering.inputs])
    s.numbering.common = edition.variables
    s.reconstruction.borrowed_size = edition.steps
    representatives = allocate_words(2 * s.variables)
    for literal in range(2 * s.variables):
        representatives[literal] = literal
    waiting = s.exports.facts.size
    for outer in range(edition.variables):
        if images[outer] != positive(outer) and not s.refuted:
            apply_image(s, outer, images[outer], representatives)
    # The others have these units too, from the edition or from this member.
    s.exports.facts.size = waiting
    rewrite_learned(s, representatives)
    release(representatives)
    store_edition(s, names + s.numbering.added_names.size, images + edition.words)
    release(edition)
    store_learned_binaries(s)
    attach_clauses(s)
    clean_root(s)
    if not s.refuted:
        renumber_variables(s)
    s.guided = True


@cython.cfunc
def drop_irredundant(s: Core) -> cython.void:
    pair = cython.declare(Literal[2])
    for literal in range(2 * s.variables if s.proof else 0):
        watches = watches_of(s.lists, literal)
        for current in watches.data[: watches.size]:
            if current.clause == BINARY and literal < current.blocker:
                pair[0], pair[1] = literal, current.blocker
                log_deleted(s, pair, 2)
    empty_lists(s.lists, s.variables, DETACHED)
    clause = first_clause(s.arena)
    while clause:
        if not clause.redundant:
            log_dropped(s, clause)
            clause.flags |= GARBAGE
        clause = next_clause(s.arena, clause)
    pack_arena(s.arena, s.lists)


@cython.cfunc
def apply_image(s: Core, outer: Variable, image: u32, representatives: Literals) -> cython.void:
    """Does to a variable what the lead has done: fixes, substitutes or eliminates it.

    The alias may have been removed too, and may come later in the edition. A unit that only this
    member has is kept by moving it onto the alias.
    """
    own: u32 = root_image(s, outer)
    if is_gone(own):
        return
    if is_alias(image):
        image = image_of(s.numbering, alias_in(image))
    if is_fixed(own):
        if is_present(image):
            add_unit(s, image ^ is_negative(own))
        s.refuted |= image == negate(own)
    elif is_fixed(image):
        add_unit(s, own ^ is_negative(image))
    else:
        flag_removed(s, variable_of(own))
        if is_present(image):
            note_alias(s.numbering, variable_of(own), image)
            representatives[own], representatives[negate(own)] = image, negate(image)
        else:
            retire_number(s.numbering, variable_of(own), 0)


@cython.cfunc
def rewrite_learned(s: Core, representatives: Literals) -> cython.void:
    clause = first_clause(s.arena)
    while clause:
        for literal in literals_in(clause)[: clause.size]:
            if s.roster.flags[variable_of(representatives[literal])] & REMOVED:
                discard_clause(s, clause)
                s.statistics[CLAUSES_LEFT_BEHIND] += 1
                break
        clause = next_clause(s.arena, clause)
    rewrite_clauses(s, representatives)


@cython.cfunc
def store_edition(s: Core, words: cython.pointer[u32], end: cython.pointer[u32]) -> cython.void:
    """Translates the clauses in place, so the edition cannot be read again."""
    clause = cython.declare(Stack[1])
    while words < end and not s.refuted:
        clause.size, clause.data = 0, words
        while words[clause.size]:
            words[clause.size] = outer_named(words[clause.size])
            clause.size += 1
        words += clause.size + 1
        store_foreign(s, clause)


@cython.cfunc
def store_learned_binaries(s: Core) -> cython.void:
    """Adds back the recent binary clauses, which the lead may lack. It has the older ones."""
    binaries = s.exports.binaries
    clause = cython.declare(Stack[1])
    for start in range(0, binaries.size, 2):
        clause.size, clause.data = 2, binaries.data + start
        store_foreign(s, clause)
    binaries.size = 0


@cython.cfunc
def store_foreign(s: Core, clause: StackRef) -> cython.void:
    if s.refuted or translate(s, clause) != FITS:
        return
    if clause.size < 2:
        add_clause(s, clause)
    else:
        store_clause(s.arena, clause.data, clause.size, False, 0)
