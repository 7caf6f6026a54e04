"""The files to which members write their proofs.

They have no names, so whatever ends the race, none is ever seen or left behind.
"""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from engines.run_setup import ProofForm, ProofSink
from portfolio.configuration.model import Config
from portfolio.errors import PortfolioError
from portfolio.race.planning.plan import Member
from portfolio.race.proof.formats import ProofFormat
from portfolio.race.proof.merge import Chunk, merged_chunks
from portfolio.system.descriptors import unnamed_file

# Hints take many times the space of the steps, but the checker can do without them.
SHARE_OF_DISK_FOR_HINTS = 0.5
NO_LIMIT = 2**62


class Refutation(NamedTuple):
    """What the members have written by the time that one answers UNSAT."""

    winner: Member
    sink: ProofSink
    group: list[int]
    """The journals of those that share with the winner, its own among them."""
    beginning: int | None
    """The journal of the simplifier whose formula the race was on."""

    def chunks(self) -> Iterator[Chunk]:
        if self.beginning is not None:
            yield from merged_chunks([self.beginning], self.beginning)
        yield from merged_chunks(self.group, self.sink.descriptor)


class ProofNeeds(NamedTuple):
    format: ProofFormat
    checked: bool
    """Whether the journals go to the checker, which is quicker with hints."""
    takes_certificates: bool
    repeatable: bool


class ProofParts:
    def __init__(
        self,
        needs: ProofNeeds,
        folder: Path,
        failure: Callable[[str | None], PortfolioError],
        settle: Callable[[Refutation], str | None],
    ) -> None:
        """`settle` checks or publishes a refutation. If it cannot, it returns the reason."""
        self.needs, self.failure, self._settle = needs, failure, settle
        self.folder = folder
        self._descriptors: list[int] = []
        self._beginning: int | None = None
        self._groups: dict[bool, list[int]] = defaultdict(list)
        """The joint journals, by whether their writers break symmetry. A lost member's stays."""
        # Open a file now, so that a folder that cannot be written is known before any search.
        disk = os.fstatvfs(self._open())
        self._hint_bytes = int(SHARE_OF_DISK_FOR_HINTS * disk.f_bavail * disk.f_frsize)

    def _open(self) -> int:
        try:
            self._descriptors.append(unnamed_file(self.folder))
        except OSError as error:
            raise self.failure(error.strerror) from error
        return self._descriptors[-1]

    def suits(self, config: Config) -> bool:
        """Whether a member with this configuration can write the proof that is needed."""
        if config.kind.certifies and self.needs.takes_certificates:
            return True
        return config.kind.proves and (self.needs.format.witnesses or not config.breaks_symmetry)

    def equip(self, member: Member, joint: bool, members: int) -> Member:
        """Gives the member a file, if it can write this proof."""
        if not self.suits(member.config):
            return member
        if (lost := member.proof) and not lost.joint:
            self._descriptors.remove(lost.descriptor)
            os.close(lost.descriptor)
        form, hint_bytes = ProofForm.PLAIN, 0
        if member.config.kind.certifies and self.needs.takes_certificates:
            form = ProofForm.CERTIFICATE
        elif self.needs.checked:
            form = ProofForm.JOURNAL
            hint_bytes = NO_LIMIT if self.needs.repeatable else self._hint_bytes // members
            if lost and lost.joint:
                hint_bytes = max(0, lost.hint_bytes - os.fstat(lost.descriptor).st_size)
        elif joint or member.only_simplifies or self._beginning is not None:
            form = ProofForm.JOURNAL
        sink = ProofSink(self._open(), self.needs.format.binary, form, joint, hint_bytes)
        if joint:
            self._groups[member.config.breaks_symmetry].append(sink.descriptor)
        return member._replace(proof=sink)

    def begin_with(self, simplifier: Member) -> None:
        """Makes the simplifier's steps the start of the proof of later races on its formula."""
        assert simplifier.proof is not None
        self._beginning = simplifier.proof.descriptor

    def settle(self, winner: Member) -> str | None:
        """Checks or publishes the winner's proof. Returns why its UNSAT cannot stand, or None."""
        assert winner.proof is not None
        joint = self._groups[winner.config.breaks_symmetry]
        group = joint if winner.proof.joint else [winner.proof.descriptor]
        beginning = None if winner.needs_original else self._beginning
        return self._settle(Refutation(winner, winner.proof, group, beginning))

    def close(self) -> None:
        while self._descriptors:
            os.close(self._descriptors.pop())
