"""The cubes that are still open, as the leaves of a binary tree. A closed subtree is one leaf."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from random import Random

from engines.cubes.outlines import CLOSED, NODE_BYTES, OPEN, count_closed, halves, split_node
from engines.cubes.tasks import LEAST_MASS, Blame, Cube, Fate, Fork, resolved

# A task's guide is cut down to this, so that one member does not hold much of a large tree.
MOST_GUIDE_BYTES = 1 << 16


class Node:
    __slots__ = ("fate", "left", "literal", "mass", "parent", "share", "sides", "waiting")

    def __init__(self, parent: Node | None, literal: int, share: float, guide: bytes) -> None:
        self.parent, self.literal, self.share = parent, literal, share
        self.mass: float = max(parent.mass * share, LEAST_MASS) if parent else 1.0
        """The share of the whole tree's work that was expected here."""
        self.left = self.waiting = self.mass
        """The mass of its open cubes, and of those among them that no one holds."""
        self.fate: Fate = guide
        self.sides: tuple[Node, Node] | None = None

    @property
    def is_open_cube(self) -> bool:
        return self.sides is None and isinstance(self.fate, bytes)

    def cube(self) -> Cube:
        literals, node = [], self
        while node.parent:
            literals.append(node.literal)
            node = node.parent
        return tuple(reversed(literals))


class Tree:
    def __init__(self, outline: bytes = b"") -> None:
        self.root = Node(None, 0, 1.0, outline)
        self.nodes, self.open_cubes = 1, _cubes_in(outline)
        self.refutations: list[Blame] = []
        """The cubes that were closed by their two halves, in order. The caller empties it."""
        self._unfold_closed()

    @property
    def blame(self) -> Blame | None:
        """Once every cube is closed, the assumptions that cannot hold together."""
        return None if isinstance(self.root.fate, bytes) else self.root.fate

    def pick(self, chance: Random | None) -> Node:
        """Returns a waiting cube: at random by its mass, or else one of the smallest."""
        node = self.root
        while sides := self._sides_of(node):
            one, other = sides
            if not (one.waiting and other.waiting):
                node = one if one.waiting else other
            elif chance:
                node = one if chance.random() * node.waiting < one.waiting else other
            else:
                node = one if one.waiting < other.waiting else other
        return node

    def set_held(self, node: Node, is_held: bool) -> None:
        node.waiting = 0.0 if is_held else node.mass
        _add_up(node.parent)

    def graft(self, node: Node, path: Sequence[Fork], fate: Fate) -> Node:
        """Puts a search's report in the place of an open cube. Returns the end of the path."""
        closed: list[tuple[Node, Blame]] = []
        for literal, share, other in path:
            node, sibling = self._split(node, literal, share, b"", b"")
            self._assign(sibling, other, closed)
        self._assign(node, fate, closed)
        self.set_held(node, False)
        for leaf, blame in closed:
            if leaf.is_open_cube:
                self._close(leaf, blame)
        return node

    def outline(self) -> bytes:
        pieces = []
        for node in _preorder(self.root):
            if node.sides:
                pieces.append(split_node(node.sides[0].literal, node.sides[0].share))
            else:
                pieces.append(node.fate or OPEN if isinstance(node.fate, bytes) else CLOSED)
        return b"".join(pieces)

    def _assign(self, node: Node, fate: Fate, closed: list[tuple[Node, Blame]]) -> None:
        if isinstance(fate, bytes):
            self._set_guide(node, fate)
        else:
            closed.append((node, fate))

    def _set_guide(self, node: Node, guide: bytes) -> None:
        assert isinstance(node.fate, bytes)
        self.open_cubes += _cubes_in(guide) - _cubes_in(node.fate)
        node.fate = guide

    def _split(
        self, node: Node, literal: int, share: float, own: bytes, other: bytes
    ) -> tuple[Node, Node]:
        self._set_guide(node, b"")
        node.sides = Node(node, literal, share, own), Node(node, -literal, 1 - share, other)
        self.nodes += 2
        self.open_cubes += _cubes_in(own) + _cubes_in(other) - 1
        return node.sides

    def _sides_of(self, node: Node) -> tuple[Node, Node] | None:
        """First splits a cube whose guide is too large for one task."""
        if isinstance(node.fate, bytes) and len(node.fate) > MOST_GUIDE_BYTES:
            self._split(node, *halves(node.fate))
        return node.sides

    def _unfold_closed(self) -> None:
        """Turns the closed leaves of a stored outline into nodes, since a guide has none."""
        closed = []
        for node in _preorder(self.root):
            assert isinstance(node.fate, bytes)
            if node.fate == CLOSED:
                closed.append(node)
            elif count_closed(node.fate):
                self._split(node, *halves(node.fate))
        for node in closed:
            if node.is_open_cube:
                self._close(node, frozenset(node.cube()))

    def _close(self, node: Node, blame: Blame) -> None:
        """A refutation that does not need a cube's last literal closes the other side too."""
        while True:
            self._prune(node, blame)
            if not (parent := node.parent):
                return
            assert parent.sides is not None
            other = parent.sides[parent.sides[0] is node].fate
            if node.literal in blame:
                if isinstance(other, bytes):
                    _add_up(parent)
                    return
                blame = resolved(node.literal, blame, other)
                self.refutations.append(blame)
            node = parent

    def _prune(self, top: Node, blame: Blame) -> None:
        for node in list(_preorder(top)):
            if node.sides is None and isinstance(node.fate, bytes):
                self.open_cubes -= _cubes_in(node.fate)
            self.nodes -= node is not top
            node.fate, node.sides, node.left, node.waiting = blame, None, 0.0, 0.0


def _cubes_in(guide: bytes) -> int:
    return len(guide) // NODE_BYTES // 2 + 1


def _preorder(top: Node) -> Iterator[Node]:
    """The caller may split the node that it was just given."""
    stack = [top]
    while stack:
        yield (node := stack.pop())
        stack += reversed(node.sides or ())


def _add_up(node: Node | None) -> None:
    while node and node.sides:
        one, other = node.sides
        node.left, node.waiting = one.left + other.left, one.waiting + other.waiting
        node = node.parent
