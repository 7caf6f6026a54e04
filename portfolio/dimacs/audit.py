"""Checks a scanned file against its header. Clear flaws get warnings; ambiguity is refused."""

from __future__ import annotations

from portfolio.dimacs.scanner import Scanner
from portfolio.dimacs.stream import StreamError
from portfolio.dimacs.syntax import FROM_ONE, LineError
from portfolio.dimacs.tolerance import Strictness

AFTER_TRAILER = "'%' ends the formula, so the words after it are left out"
CUT_SHORT = "the file ends inside a clause; it may be cut short"
STRAY_ZERO = "a stray 0 after the header's count of clauses may be an empty clause, or no clause"
WEIGHTS = (
    "there is no 'p cnf' header, and each clause starts with a positive number, "
    "which may be a weight of MaxSAT (for that, see the RC2 recipe in docs/solver.md)"
)

Findings = list[tuple[int, str]]
"""Pairs of a line number and a message. A finding with line 0 does not apply."""


def audit(scan: Scanner, strictness: Strictness, for_cubes: bool = False) -> Findings:
    """Returns the warnings, or raises if the file is refused. Cubes are no questions."""
    if scan.questions is None:
        _refuse_misfit(scan)
        doubts, flaws = _doubts(scan), _flaws(scan)
    elif scan.clause_open:
        raise LineError(scan.last_clause_line, CUT_SHORT)
    else:
        doubts = _uncounted_doubts(scan)
        flaws = [(scan.remark_line, AFTER_TRAILER), *(() if for_cubes else _script_flaws(scan))]
    doubts, flaws = _applying(doubts), _applying(flaws)
    if doubts and strictness is not Strictness.RELAXED:
        line, cause = doubts[0]
        raise LineError(line, f"{cause}. Mend the file, or read it as it stands with --relaxed")
    if flaws and strictness is Strictness.STRICT:
        line, cause = flaws[0]
        raise LineError(line, f"{cause} (refused in strict mode)")
    return sorted(doubts + flaws)


def _applying(findings: Findings) -> Findings:
    return [finding for finding in findings if finding[0]]


def _found(scan: Scanner) -> int:
    return scan.clauses + scan.clause_open


def _counts(scan: Scanner) -> str:
    return f"the header declares {scan.declared_clauses} clauses but the file has {_found(scan)}"


def _doubts(scan: Scanner) -> Findings:
    """Lists what gives the file two possible meanings, the likeliest cause first."""
    last_line = scan.trailer_line or scan.last_clause_line or scan.header_line
    is_short = _found(scan) < scan.declared_clauses
    return [
        (last_line * is_short, f"{_counts(scan)}; it may be cut short"),
        (scan.last_clause_line * _may_lack_literals(scan), CUT_SHORT),
        (scan.stray_zero_line, STRAY_ZERO),
        *(_uncounted_doubts(scan) if _found(scan) != scan.declared_clauses else ()),
        (scan.first_clause_line * scan.may_have_weights(), WEIGHTS),
    ]


def _may_lack_literals(scan: Scanner) -> bool:
    """An open last clause is trusted only if its line is ended and no clause spans two lines."""
    return scan.clause_open and (scan.last_clause_line == scan.last_line or scan.wraps)


def _uncounted_doubts(scan: Scanner) -> Findings:
    """Unless a count confirms where the clauses end, each line must be one whole clause."""
    inner_zero = f"a 0 within the line may end a clause, or be meant as a variable ({FROM_ONE})"
    return sorted(
        [
            (scan.first_empty_line, "a lone 0 may be an empty clause, or a leftover"),
            (scan.inner_zero_line, inner_zero),
            (
                scan.first_open_line * (scan.open_lines > scan.clause_open),
                "the line has no closing 0: the next may continue it, or the 0 may be forgotten",
            ),
        ]
    )


def _flaws(scan: Scanner) -> Findings:
    """Lists what is not valid DIMACS, but still leaves the file with one meaning."""
    is_whole = scan.clause_open and not _may_lack_literals(scan)
    return [
        (0 if scan.header_line else scan.first_clause_line, "the 'p cnf' header is missing"),
        (
            scan.surplus_variable_line,
            f"a variable is past the header's count of {scan.declared_variables} variables",
        ),
        (scan.surplus_clause_line, f"{_counts(scan)}; all of them count"),
        (scan.last_clause_line * is_whole, "the last clause lacks its closing 0"),
        (scan.remark_line, AFTER_TRAILER),
    ]


def _script_flaws(scan: Scanner) -> Findings:
    size = len(scan.literals) // 4
    last = scan.questions[-1] if scan.questions else size
    unasked = 0 in memoryview(scan.literals).cast("i")[last:-1]
    return [
        (0 if scan.questions else scan.header_line, "no 'a' line follows, so all is solved once"),
        (scan.last_clause_line * unasked, "the clauses after the last 'a' line are left out"),
    ]


def _refuse_misfit(scan: Scanner) -> None:
    """Refuses a file with no likely meaning, which even `--relaxed` does not read."""
    declared = scan.declared_clauses
    if not scan.header_line and not scan.clause_lines:
        if scan.trailer_line:
            raise LineError(scan.trailer_line, "'%' ends the formula, which is still empty")
        raise StreamError("the input is empty: it has no header and no clause")
    _refuse_variable_zero(scan)
    only_last_zero_missing = scan.clause_open and scan.clauses + 1 == declared
    if (
        scan.open_lines
        and scan.clauses < declared
        and declared in (scan.clause_lines, scan.clauses + scan.open_lines)
        and not only_last_zero_missing
    ):
        raise LineError(
            scan.first_open_line,
            f"the clause lacks its closing 0: the header declares {declared} clauses, "
            f"but only {scan.clauses} end in 0",
        )
    if scan.clause_open and not only_last_zero_missing:
        raise LineError(scan.last_clause_line, CUT_SHORT)
    if scan.empty_clauses and scan.clauses - scan.empty_clauses == declared:
        raise LineError(
            scan.first_empty_line,
            "a lone 0 is an empty clause, but the header does not count it; "
            "remove the 0 or correct the header"
            + (f". If it is a variable: {FROM_ONE}" if scan.crowded_zero_line else ""),
        )


def _refuse_variable_zero(scan: Scanner) -> None:
    declared, lines = scan.declared_clauses, scan.clause_lines
    cause = f"a 0 within the line looks like a variable, but {FROM_ONE}"
    if scan.inner_zero_line and scan.clauses > declared == lines:
        counts = f"the header's {declared} clauses match the lines, not the zeros"
        raise LineError(scan.inner_zero_line, f"{cause}; {counts}")
    if scan.clauses == declared:
        # The count matches only because the scanner has set the surplus zeros aside as stray.
        if scan.crowded_zero_line and scan.stray_zero_line and declared == lines + scan.stray_lines:
            raise LineError(scan.crowded_zero_line, cause)
    elif scan.crowded_zero_line and (
        scan.inner_zero_line or scan.clauses - scan.empty_clauses != declared
    ):
        raise LineError(scan.crowded_zero_line, cause)
