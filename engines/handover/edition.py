"""The lead's side of shared simplification: it posts its formula for the followers."""

import cython
from cython.cimports.engines.core.numbering import is_present, outer_count
from cython.cimports.engines.core.state import Core, root_image
from cython.cimports.engines.handover.edition import EditionHeader, EditionRef, words_of
from cython.cimports.engines.handover.writer import (
    OUTER_NAMES,
    Writer,
    count_irredundant,
    write_irredundant,
)
from cython.cimports.engines.native import NONE, i64, positive, u8, u32, u64
from cython.cimports.engines.sharing.bulletin import begin_notice, post_notice
from cython.cimports.engines.sharing.link import store_shared
from cython.cimports.engines.structures.memory import Stack, push
from cython.cimports.engines.structures.randomness import hash_word
from cython.cimports.libc.string import memcpy

from engines.statistics import slot_of

EDITIONS = cython.declare(cython.int, slot_of("editions"))


@cython.cfunc
def post_edition(
    s: Core, first_step: i64, posted_steps: cython.pointer[i64], slack: i64
) -> cython.bint:
    """Needs level 0 and a flushed proof. If the edition does not fit, resigns and returns False.

    The reconstruction only grows, so each step is posted once. Those before `first_step` are
    older than the race's formula. An heir's steps come after those that it borrowed as a follower.
    """
    link = s.link
    steps: i64 = s.reconstruction.steps.size - first_step
    edition = cython.cast(EditionRef, begin_notice(link.editions))
    inherited: i64 = s.reconstruction.borrowed_size
    edition.variables, edition.steps = outer_count(s.numbering), inherited + steps
    most_words: i64 = 2 * edition.variables + count_irredundant(s, True)
    fits: cython.bint = (
        cython.sizeof(EditionHeader) + 4 * most_words <= link.editions.capacity
        and edition.steps <= link.steps_capacity
    )
    edition.words, edition.slack = 0, slack
    if fits:
        edition.words = write_edition(s, edition, most_words)
        if steps > posted_steps[0]:
            start = posted_steps[0]
            news = s.reconstruction.steps.data + first_step + start
            memcpy(link.steps + inherited + start, news, 4 * (steps - start))
        posted_steps[0], s.numbering.common = steps, edition.variables
    else:
        store_shared(cython.address(link.header.lead_has_resigned), 1)
    edition.digest = digest_of_edition(edition)
    post_notice(link, link.editions, cython.cast(cython.pointer[u8], edition))
    s.count.ticks += edition.words // 4
    s.statistics[EDITIONS] += fits
    return fits


@cython.cfunc
def write_edition(s: Core, edition: EditionRef, room: i64) -> i64:
    """Returns the number of words written. They must fit `room`, since this stack cannot grow."""
    numbering = s.numbering
    words = cython.declare(Stack, Stack(words_of(edition), 0, room + 1))
    writer = cython.declare(
        Writer, Writer(numbering, cython.address(words), OUTER_NAMES, cython.NULL, NONE)
    )
    for outer in range(outer_count(numbering)):
        image: u32 = root_image(s, outer)
        push(writer.words, positive(outer) if is_present(image) else image)
    for name in numbering.added_names.data[: numbering.added_names.size]:
        push(writer.words, name)
    write_irredundant(s, cython.address(writer))
    return words.size


@cython.cfunc
def digest_of_edition(edition: EditionRef) -> u64:
    digest: u64 = hash_word(hash_word(hash_word(edition.slack) + edition.variables) + edition.steps)
    for word in words_of(edition)[: edition.words]:
        digest = (digest ^ (digest >> 32) ^ word) * 0x7FEB352D
    return digest
