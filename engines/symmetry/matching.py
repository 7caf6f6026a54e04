"""Looks for one automorphism that takes a given vertex to another, and moves little else.

Two partitions are refined in step, the left one with sources singled out and the right one with
their images. It is done once each cell of several vertices is the same on both sides: the
automorphism leaves those alone. So the work follows what moves, not the size of the graph.
"""

import cython
from cython.cimports.engines.native import NONE, i64, u32
from cython.cimports.engines.symmetry.graph import degree_of, neighbours_of
from cython.cimports.engines.symmetry.matching import Choice, Cursors
from cython.cimports.engines.symmetry.partition import Partition, is_alone
from cython.cimports.engines.symmetry.permutation import Permutation, identity
from cython.cimports.engines.symmetry.storage import Storage

MOST_DEAD_ENDS = cython.declare(i64, 24)


@cython.final
@cython.cclass
class Matcher(Storage):
    def __init__(self, left: Partition) -> None:
        """`left` is refined. The caller fills the base, and brings `right` to the same state."""
        self.graph, self.meter, self.left = left.graph, left.meter, left
        self.right = Partition(self.graph)
        count: i64 = self.graph.vertices
        self.base, self.stamps = self.own_words(count), self.own_words(count)
        self.stray_room = 8 * count
        self.strays = self.own_words(self.stray_room)
        self.choices = cython.cast(cython.pointer[Choice], self.own(count, cython.sizeof(Choice)))

    @cython.cfunc
    def match(self, level: u32, image: u32, by_base: cython.bint, tick_limit: i64) -> cython.bint:
        """Tries to map the base vertex at `level` to `image`. The caller undoes both partitions.

        Choosing vertices near those that have moved is quick. Where refinement exposes a wrong
        choice only much later, as among XORs, following the base (`by_base`) is more reliable.
        """
        self.stray_count, self.cursors = 0, Cursors(0, 0, 0, level)
        return complete(self, pair(self, self.base[level], image, tick_limit), by_base, tick_limit)

    @cython.cfunc
    def match_rotation(self, first: u32, last: u32, tick_limit: i64) -> cython.bint:
        """Tries to map each base vertex of these levels to the next, and the last to the first."""
        self.stray_count, self.cursors = 0, Cursors(0, 0, 0, first)
        for level in range(first, last + 1):
            source, image = self.base[level], self.base[level + 1 if level < last else first]
            if self.left.spots[source].cell != self.right.spots[image].cell:
                return False
            if not pair(self, source, image, tick_limit):
                return False
        return complete(self, True, False, tick_limit)

    @cython.cfunc
    def image_of(self, vertex: u32) -> u32:
        if not is_alone(self.left, vertex):
            return vertex
        return self.right.order[self.left.spots[vertex].cell]

    @cython.cfunc
    @cython.exceptval(check=True)
    def permutation(self) -> Permutation:
        """After a successful match, returns its permutation of the formula's literals."""
        count: i64 = 0
        for vertex in self.strays[: self.stray_count]:
            count += vertex < self.graph.literals and not vertex & 1
        found = identity(self.meter, count)
        for vertex in self.strays[: self.stray_count]:
            if vertex < self.graph.literals and not vertex & 1:
                originals = self.graph.originals
                found.send(originals[vertex], originals[self.image_of(vertex)])
        return found


@cython.cfunc
def complete(
    matcher: Matcher, fits: cython.bint, by_base: cython.bint, tick_limit: i64
) -> cython.bint:
    """Extends the pairs made so far to an automorphism, by a search with backtracking.

    While `fits` holds, both partitions have made the same splits, and `strays` lists every vertex
    whose cell differs between them. Each of `choices[:depth]` records the state before its pair.
    """
    matcher.gave_up = True
    depth: i64 = 0
    dead_ends: i64 = 0
    while matcher.meter.ticks < tick_limit:
        choice = matcher.choices + depth
        if fits and not has_loose_stray(matcher):
            if is_automorphism(matcher):
                return True
            fits = False
        if fits:
            if by_base:
                choose_from_base(matcher, choice)
            elif not (choose_closing(matcher, choice) or choose_at_border(matcher, choice)):
                choose_any(matcher, choice, matcher.strays[matcher.cursors.loose])
            choice.next_image, choice.height = 0, matcher.left.height
            choice.stray_count, choice.cursors = matcher.stray_count, matcher.cursors
            depth += 1
            fits = pair(matcher, choice.source, choice.favourite, tick_limit)
            continue
        dead_ends += 1
        image: u32 = NONE
        while depth and image == NONE and dead_ends <= MOST_DEAD_ENDS:
            choice = matcher.choices + depth - 1
            image = retreat_to(matcher, choice)
            depth -= image == NONE
        if image == NONE:
            matcher.gave_up = depth > 0
            return False
        fits = pair(matcher, choice.source, image, tick_limit)
    return False


@cython.cfunc
def is_stray(matcher: Matcher, vertex: u32) -> cython.bint:
    return matcher.left.spots[vertex].cell != matcher.right.spots[vertex].cell


@cython.cfunc
def pair(matcher: Matcher, source: u32, image: u32, tick_limit: i64) -> cython.bint:
    """Singles out `source` and `image` and refines. Returns whether both sides split alike."""
    height = matcher.left.height
    matcher.left.single_out(source)
    if not matcher.left.refine(tick_limit):
        return False
    matcher.right.single_out(image)
    if not matcher.right.refine_like(matcher.left):
        return False
    matcher.stamp += 1
    for split in matcher.left.splits[height : matcher.left.height]:
        if matcher.stray_count + 2 * cython.cast(i64, split.size) > matcher.stray_room:
            return False
        matcher.meter.ticks += split.size
        for place in range(split.cell, split.cell + split.size):
            note_stray(matcher, matcher.left.order[place])
            note_stray(matcher, matcher.right.order[place])
    return True


@cython.cfunc
def note_stray(matcher: Matcher, vertex: u32) -> cython.void:
    if is_stray(matcher, vertex) and matcher.stamps[vertex] != matcher.stamp:
        matcher.stamps[vertex] = matcher.stamp
        matcher.strays[matcher.stray_count] = vertex
        matcher.stray_count += 1


@cython.cfunc
def has_loose_stray(matcher: Matcher) -> cython.bint:
    """Whether some stray has no image yet."""
    while matcher.cursors.loose < matcher.stray_count:
        if not is_alone(matcher.left, matcher.strays[matcher.cursors.loose]):
            return True
        matcher.cursors.loose += 1
    return False


@cython.cfunc
def closing_image(matcher: Matcher, vertex: u32) -> u32:
    """Returns the image that would close the vertex's cycle, or NONE if its cell does not fit."""
    start = vertex
    while is_alone(matcher.right, start):
        start = matcher.left.order[matcher.right.spots[start].cell]
        matcher.meter.ticks += 1
    fits: cython.bint = matcher.right.spots[start].cell == matcher.left.spots[vertex].cell
    return start if fits else cython.cast(u32, NONE)


@cython.cfunc
def choose_closing(matcher: Matcher, choice: cython.pointer[Choice]) -> cython.bint:
    """Tries to close a cycle. Short cycles give swaps, from which families are recognised."""
    while matcher.cursors.closing < matcher.stray_count:
        choice.source = matcher.strays[matcher.cursors.closing]
        matcher.cursors.closing += 1
        if not is_alone(matcher.left, choice.source):
            choice.favourite = closing_image(matcher, choice.source)
            if choice.favourite != NONE:
                return True
    return False


@cython.cfunc
def choose_at_border(matcher: Matcher, choice: cython.pointer[Choice]) -> cython.bint:
    """Maps a neighbour of a stray to itself, so that swapping two rows moves no columns."""
    while matcher.cursors.border < matcher.stray_count:
        stray = matcher.strays[matcher.cursors.border]
        if not is_alone(matcher.left, stray):
            matcher.meter.ticks += 1 + degree_of(matcher.graph, stray) // 2
            for vertex in neighbours_of(matcher.graph, stray)[: degree_of(matcher.graph, stray)]:
                if not (is_stray(matcher, vertex) or is_alone(matcher.left, vertex)):
                    choice.source = choice.favourite = vertex
                    return True
        matcher.cursors.border += 1
    return False


@cython.cfunc
def choose_from_base(matcher: Matcher, choice: cython.pointer[Choice]) -> cython.void:
    while is_alone(matcher.left, matcher.base[matcher.cursors.base]):
        matcher.cursors.base += 1
    choose_any(matcher, choice, matcher.base[matcher.cursors.base])


@cython.cfunc
def choose_any(matcher: Matcher, choice: cython.pointer[Choice], source: u32) -> cython.void:
    choice.source, choice.favourite = source, closing_image(matcher, source)
    place = matcher.left.spots[source].cell
    while choice.favourite == NONE:
        matcher.meter.ticks += 1
        if is_stray(matcher, matcher.right.order[place]):
            choice.favourite = matcher.right.order[place]
        place += 1


@cython.cfunc
def retreat_to(matcher: Matcher, choice: cython.pointer[Choice]) -> u32:
    """Backtracks to the choice, and returns the next image to try for it, or NONE."""
    matcher.left.undo(choice.height)
    matcher.right.undo(choice.height)
    matcher.stray_count, matcher.cursors = choice.stray_count, choice.cursors
    cell = matcher.left.spots[choice.source].cell
    image: u32 = NONE
    for vertex in matcher.right.order[cell : cell + matcher.right.cells[cell].size]:
        if choice.next_image <= vertex < image and vertex != choice.favourite:
            image = vertex
    matcher.meter.ticks += matcher.right.cells[cell].size // 8
    choice.next_image = image + 1
    return image


@cython.cfunc
def is_automorphism(matcher: Matcher) -> cython.bint:
    """Checks each edge that moves, so that no answer rests on the refinement being right.

    On success it also removes the duplicates from `strays`.
    """
    graph = matcher.graph
    for vertex in matcher.strays[: matcher.stray_count]:
        image = matcher.image_of(vertex)
        if (vertex < graph.literals) != (image < graph.literals):
            return False
        if vertex < graph.literals and matcher.image_of(vertex ^ 1) != image ^ 1:
            return False
        if degree_of(graph, vertex) != degree_of(graph, image):
            return False
        matcher.stamp += 1
        matcher.meter.ticks += 2 + degree_of(graph, vertex) // 2
        for neighbour in neighbours_of(graph, image)[: degree_of(graph, image)]:
            matcher.stamps[neighbour] = matcher.stamp
        for neighbour in neighbours_of(graph, vertex)[: degree_of(graph, vertex)]:
            if matcher.stamps[matcher.image_of(neighbour)] != matcher.stamp:
                return False
    listed, matcher.stray_count = matcher.stray_count, 0
    matcher.stamp += 1
    for vertex in matcher.strays[:listed]:
        note_stray(matcher, vertex)
    return True
