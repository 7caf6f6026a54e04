"""Checks the proof of a race, writes it to the user's file, or does both."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from engines.formula import Formula
from engines.run_setup import ProofForm
from portfolio.deadline import Stopped
from portfolio.errors import PortfolioError, WrongAnswerError, printable
from portfolio.race.context import Stage
from portfolio.race.proof.file import ProofFile, temporary_folder
from portfolio.race.proof.formats import PROOF_FORMATS
from portfolio.race.proof.merge import read_file, transcribed
from portfolio.race.proof.parts import ProofNeeds, ProofParts, Refutation
from portfolio.sizes import spell_size
from portfolio.system.memory import room_beside

if TYPE_CHECKING:
    from portfolio.api.request import Request
    from portfolio.result import Verdict


class Prover:
    """Gives the race `parts` to write its proofs to. Call `start` before the race begins."""

    def __init__(self, request: Request, jobs: int, memory: int, stack: ExitStack) -> None:
        self._request, self._jobs, self._memory = request, jobs, memory
        self._file = None
        # With no file to write, the proof may take whatever form is the shortest.
        self._format = PROOF_FORMATS["sr" if request.proof is None else request.proof_format]
        if request.proof is not None:
            self._file = ProofFile(
                request.proof, self._format.binary, [request.source], request.force
            )
            stack.callback(self._file.close)
        self.checks = request.verify or self._format.lrat
        """Whether the proof is checked before the race answers UNSAT."""
        needs = ProofNeeds(self._format, self.checks, self._file is None, request.deterministic)
        if self._file:
            self.parts = ProofParts(needs, self._file.folder, self._file.failure, self._settle)
        else:
            self.parts = ProofParts(needs, temporary_folder(), _cannot_keep_proof, self._settle)
        stack.callback(self.parts.close)

    def start(self, formula: Formula, enter: Callable[[Stage], None]) -> None:
        self._formula, self._enter = formula, enter
        self._room = room_beside(4 * formula.size, self._memory)

    def _settle(self, refutation: Refutation) -> str | None:
        deadline, done = self._request.deadline, "checked" if self.checks else "written"
        try:
            if self.checks:
                self._enter(Stage.CHECKING_PROOF)
                verdict = self._check(refutation)
                if not verdict:
                    raise self._failure(refutation, verdict)
            if self._file and not self._format.lrat:
                self._enter(Stage.WRITING_PROOF)
                done, sink = "written", refutation.sink
                is_whole = sink.form is ProofForm.PLAIN
                self._file.publish(
                    sink.descriptor if is_whole else self._text(refutation), deadline
                )
        except Stopped:
            return f"was stopped before its proof was {done}"
        except MemoryError:
            return f"its proof cannot be {done} in {spell_size(self._memory)} of memory"
        except OSError as error:
            raise self.parts.failure(error.strerror) from error
        return None

    def _check(self, refutation: Refutation) -> Verdict:
        from portfolio.checking.effort import Effort

        request, file = self._request, self._file
        # Repeatable LRAT needs one thread, since the hints found depend on the threads' timing.
        threads = 1 if request.deterministic and self._format.lrat else self._jobs
        effort = Effort(
            request.deadline, threads, self._room, request.on_checking, request.deterministic
        )
        if refutation.sink.form is ProofForm.CERTIFICATE:
            from portfolio.checking.certificates import check_certificate

            return check_certificate(self._formula, read_file(refutation.sink.descriptor), effort)
        from portfolio.checking.journals import check_journals
        from portfolio.checking.proofs import LratOutput

        lrat, binary = None, self._format.binary
        if file and self._format.lrat:
            lrat = LratOutput(binary, partial(file.publish, deadline=request.deadline))
        return check_journals(self._formula, refutation.chunks(), binary, effort, lrat)

    def _text(self, refutation: Refutation) -> Iterable[bytes]:
        if refutation.sink.form is not ProofForm.JOURNAL:
            return read_file(refutation.sink.descriptor)
        return transcribed(self._formula, refutation.chunks, self._format.binary, self._room)

    def _failure(self, refutation: Refutation, verdict: Verdict) -> WrongAnswerError:
        """Saves the formula and the failed proof as evidence, and returns the error to raise."""
        import tempfile

        from portfolio.dimacs.writer import dimacs_chunks

        fault = f"{refutation.winner} found UNSAT, but its proof fails the check: {verdict.reason}"
        files = {
            "reason.txt": [f"{fault}\n".encode()],
            "formula.cnf": dimacs_chunks(self._formula),
            "proof": self._text(refutation),
        }
        try:
            folder = tempfile.mkdtemp(prefix="portfolio-evidence-", dir=self.parts.folder)
        except OSError as error:
            return WrongAnswerError(f"{fault}. The evidence cannot be kept: {error.strerror}")
        kept = f"The formula and the proof are kept in {printable(folder)}"
        try:
            for name, pieces in files.items():
                Path(folder, name).touch(0o600)
                with Path(folder, name).open("wb") as file:
                    file.writelines(pieces)
        except (OSError, ValueError, MemoryError) as error:
            kept += f", though only in part ({error})"
        return WrongAnswerError(
            f"{fault}. That is a fault in Portfolio, so please report it. {kept}"
        )


def _cannot_keep_proof(cause: str | None) -> PortfolioError:
    folder = printable(str(temporary_folder()))
    return PortfolioError(f"{folder}: cannot write the proof to verify: {cause}; set TMPDIR")
