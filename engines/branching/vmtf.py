"""VMTF: variables met in a conflict move to the front of a queue; branch on the foremost."""

import cython
from cython.cimports.engines.branching.rule import Rule, Standing
from cython.cimports.engines.native import (
    NONE,
    Literal,
    Literals,
    Value,
    Variable,
    i64,
    positive,
    u32,
    variable_of,
)
from cython.cimports.engines.structures.memory import StackRef, release, resize
from cython.cimports.engines.structures.sorting import (
    Keys,
    item_at,
    push_key,
    release_keys,
    sort_keys,
)

Link = cython.struct(behind=Variable, ahead=Variable, stamp=u32)
FEW_KEYS = cython.declare(i64, 10_000)
FIRST_STAMPS_A_VARIABLE = cython.declare(i64, 20)


@cython.final
@cython.cclass
class Vmtf(Rule):
    links: cython.pointer[Link]
    front: Variable
    # Every variable ahead of this one is assigned.
    cursor: Variable
    stamp: u32
    keys = cython.declare(Keys[1])

    @cython.cfunc
    def start(self) -> cython.void:
        self.keys.size = 0
        for variable in range(self.variables):
            rank = min(self.ranks[positive(variable)], self.ranks[positive(variable) + 1])
            push_key(self.keys, ~rank, variable)
        release(self.ranks)
        self.ranks = cython.NULL
        self.rebuild()
        # Start near the limit, so that short runs and tests meet it too, and not only long runs.
        near: i64 = NONE - FIRST_STAMPS_A_VARIABLE * self.variables
        if near > self.stamp:
            self.stamp = near

    @cython.cfunc
    def renumber(
        self, origins: cython.pointer[u32], variables: u32, values: cython.pointer[Value]
    ) -> cython.void:
        self.keys.size = 0
        for variable in range(variables):
            origin = origins[variable]
            stamp: u32 = self.links[origin].stamp if origin < self.variables else 0
            push_key(self.keys, stamp, variable)
        self.variables, self.values = variables, values
        self.rebuild()

    @cython.cfunc
    def widen(self, variables: u32, capacity: u32, values: cython.pointer[Value]) -> cython.void:
        self.links = cython.cast(
            cython.pointer[Link], resize(self.links, capacity, cython.sizeof(Link))
        )
        for variable in range(self.variables, variables):
            self.put_in_front(variable)
        self.variables, self.values = variables, values
        self.resume()

    @cython.cfunc
    def rebuild(self) -> cython.void:
        """Queues the variables in `keys`, the highest rank in front."""
        self.links = cython.cast(
            cython.pointer[Link], resize(self.links, self.variables, cython.sizeof(Link))
        )
        sort_keys(self.keys)
        self.front = NONE
        self.stamp = 0
        for index in range(self.keys.size):
            self.put_in_front(item_at(self.keys, index))
        if self.keys.capacity > FEW_KEYS:
            release_keys(self.keys)
            self.keys.data, self.keys.capacity = cython.NULL, 0
        self.resume()

    @cython.cfunc
    def resume(self) -> cython.void:
        self.cursor = self.front

    @cython.cfunc
    @cython.inline
    def put_in_front(self, variable: Variable) -> cython.void:
        self.stamp += 1
        self.links[variable] = Link(behind=self.front, ahead=NONE, stamp=self.stamp)
        if self.front != NONE:
            self.links[self.front].ahead = variable
        self.front = variable

    @cython.cfunc
    def choose(self, trail: Literals, size: i64) -> Literal:
        variable = self.cursor
        while variable != NONE and self.values[positive(variable)]:
            variable = self.links[variable].behind
        if variable == NONE:
            return NONE
        self.cursor = variable
        return positive(variable)

    @cython.cfunc
    def best_score(self) -> cython.double:
        literal = self.choose(cython.NULL, 0)
        return 0 if literal == NONE else self.score(literal)

    @cython.cfunc
    def retract(self, trail: Literals, start: i64, size: i64) -> cython.void:
        cursor = self.cursor
        stamp = self.links[cursor].stamp if size > start else 0
        for literal in trail[start:size]:
            if self.links[variable_of(literal)].stamp > stamp:
                cursor = variable_of(literal)
                stamp = self.links[cursor].stamp
        self.cursor = cursor

    @cython.cfunc
    def note_conflict(self, touched: StackRef, learned: StackRef) -> cython.void:
        if self.stamp >= NONE:
            self.keys.size = 0
            for variable in range(self.variables):
                push_key(self.keys, self.links[variable].stamp, variable)
            self.rebuild()
        # The moved variables keep their order among themselves.
        self.keys.size = 0
        for variable in touched.data[: touched.size]:
            push_key(self.keys, self.links[variable].stamp, variable)
        sort_keys(self.keys)
        for index in range(self.keys.size):
            variable = item_at(self.keys, index)
            link = self.links[variable]
            if link.ahead == NONE:
                continue
            self.links[link.ahead].behind = link.behind
            if link.behind != NONE:
                self.links[link.behind].ahead = link.ahead
            self.put_in_front(variable)

    @cython.cfunc
    def score(self, literal: Literal) -> cython.double:
        return self.links[variable_of(literal)].stamp

    @cython.cfunc
    def record(self, standings: cython.pointer[Standing]) -> cython.void:
        for variable in range(self.variables):
            standings[variable].recency = self.links[variable].stamp

    @cython.cfunc
    def recall(self, standings: cython.pointer[Standing]) -> cython.void:
        """Restores the queue. Variables without a saved recency go last, in their present order."""
        self.keys.size = 0
        for variable in range(self.variables):
            recency = standings[variable].recency
            stamp: u32 = self.variables + recency if recency else self.links[variable].stamp
            push_key(self.keys, stamp, variable)
        self.rebuild()
