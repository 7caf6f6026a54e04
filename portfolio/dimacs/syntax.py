"""The DIMACS header, and what to tell a user about a word that is no literal."""

from __future__ import annotations

import re

from engines.formula import MAX_VARIABLE
from portfolio.errors import printable

MAX_WORD = 4096
MAX_CLAUSES = 2**62
MAX_QUESTIONS = 100_000_000
PACKED_SUFFIX = r"(?:\.(?:gz|bz2|xz|lzma|zst))"
FOR_MAXSAT = "To solve MaxSAT, see the RC2 recipe in docs/solver.md"

# In a file with no header, the first word that is no literal may show these formats.
_FOREIGN_WORDS = {
    rb"a[ai]g": "AIGER (a circuit), not CNF; convert it first, as with aigtocnf",
    rb"\*.*|(?:min|max|soft):.*|~?x[0-9]+": "OPB (pseudo-Boolean constraints), not CNF; encode "
    "them as clauses first",
    rb";.*|\((?:$|set-|declare-|define-|assert|check-sat).*": "SMT-LIB, not CNF; it needs an SMT "
    "solver",
}
_FOREIGN_LINES = {
    "a": "a quantifier: this is QDIMACS (a quantified formula), not CNF. "
    "As a question of iCNF, it needs the header 'p inccnf'",
    "e": "a quantifier: this is QDIMACS (a quantified formula), not CNF",
    "h": f"a hard clause: this is wcnf (MaxSAT), not CNF. {FOR_MAXSAT}",
    "x": "an XOR constraint, which is not CNF; write it as clauses",
    "k": "a cardinality constraint, which is not CNF; write it as clauses",
}
_FOREIGN_NAMES = {
    "wcnf": f"wcnf (MaxSAT), whose weights are no literals. {FOR_MAXSAT}",
    "dnf": "DNF, whose lines are no clauses",
    **dict.fromkeys(("drat", "drup", "rup", "lrat", "frat", "sr"), "a proof, not a formula"),
}
NOT_TEXT = "binary data, not DIMACS text: unpack an archive first, and save UTF-16 as UTF-8"
FROM_ONE = "DIMACS numbers variables from 1, since 0 ends a clause"


class LineError(Exception):
    def __init__(self, line: int, cause: str) -> None:
        super().__init__(f"line {line}: {cause}")


def _quoted(word: bytes) -> str:
    text = printable(word[:40].decode(errors="replace"))
    return f"'{text}{'...' if len(word) > 40 else ''}'"


def _past_limit(what: str) -> str:
    return f"{what} is past the limit of {MAX_VARIABLE} variables (2^28 - 1)"


def parse_header(text: bytes, line: int) -> tuple[int, int] | None:
    """Returns the counts of variables and clauses; or None for iCNF, which has none."""
    if b"\0" in text[:2]:
        raise LineError(line, NOT_TEXT)
    content, *comment = re.split(rb"\sc(?:\s|$)", text.lower(), maxsplit=1)
    words = content.split()
    if words == [b"p", b"inccnf"] and (len(text) < MAX_WORD or comment):
        return None
    if words[:2] == [b"p", b"inccnf"]:
        raise LineError(line, f"expected 'p inccnf' and no counts, found {_quoted(text)}")
    if words[:2] == [b"p", b"wcnf"]:
        cause = "this is wcnf (MaxSAT), not CNF: its weights are no literals"
        raise LineError(line, f"{cause}. {FOR_MAXSAT}")
    if (
        len(words) != 4
        or words[:2] != [b"p", b"cnf"]
        or not (words[2].isdigit() and words[3].isdigit())
        or (len(text) >= MAX_WORD and not comment)
    ):
        raise LineError(line, f"expected 'p cnf VARIABLES CLAUSES', found {_quoted(text)}")
    if int(words[2]) > MAX_VARIABLE:
        raise LineError(line, _past_limit(f"the header's {_quoted(words[2])}"))
    if int(words[3]) > MAX_CLAUSES:
        raise LineError(line, f"the header's {_quoted(words[3])} clauses are past the limit")
    return int(words[2]), int(words[3])


def format_suffix(path: str) -> str:
    """Returns the suffix that names the format, such as `cnf` for `a.CNF.gz`."""
    found = re.search(rf"\.(\w+?){PACKED_SUFFIX}*$", path.lower())
    return found[1] if found else ""


def explain_foreign_name(path: str) -> str | None:
    """Explains a suffix of another format. Without a header, only that tells some from CNF."""
    kind = _FOREIGN_NAMES.get(format_suffix(path))
    return kind and f"there is no 'p cnf' header, and by its name this is {kind}"


def explain_trailer(trailer_line: int, line: int, is_remark: bool) -> LineError:
    if is_remark:
        cause = f"'%' ends the formula, but line {line} has more; start a comment with 'c'"
        return LineError(trailer_line, cause)
    return LineError(
        line,
        f"more follows the '%' on line {trailer_line}, which ends the formula; "
        "remove the '%' and any lone 0 after it",
    )


def explain_word(word: bytes, starts_line: bool, has_header: bool, asks: bool) -> str:
    """Says why a word is not a literal. `asks` tells whether the file is iCNF."""
    if asks and word.startswith(b"a"):
        return f"{_quoted(word)} is not a literal: a question starts with an 'a' and a space"
    if re.fullmatch(rb"[-+]?0*[1-9]\d*", word):
        weight = f"; if it is a weight, this is wcnf. {FOR_MAXSAT}"
        return _past_limit(f"literal {_quoted(word)}") + weight * (starts_line and not has_header)
    if re.fullmatch(rb"-0+", word):
        return f"{_quoted(word)} is not a literal: {FROM_ONE}"
    if word.startswith((b"%", b"#", b"//")):
        return f"{_quoted(word)} is not a literal: a DIMACS comment starts with 'c'"
    foreign = re.fullmatch(rb"([aehxk])(-?\d+)?", word)
    if foreign and starts_line:
        return f"{_quoted(word)} starts {_FOREIGN_LINES[foreign[1].decode()]}"
    # Only a variable of OPB tells within a line. There, the other words are likelier to be typos.
    may_tell = not has_header and word.isascii() and (starts_line or word[:1] in b"~x")
    for pattern, kind in _FOREIGN_WORDS.items():
        if may_tell and re.fullmatch(pattern, word):
            return f"{_quoted(word)} is not a literal: this looks like {kind}"
    if b"\0" in word:
        return NOT_TEXT
    if not word.isascii():
        spelt = ascii(word[:40].decode(errors="replace"))
        return f"{spelt} is not a literal: DIMACS takes plain digits, '-' and spaces"
    return f"{_quoted(word)} is not a literal: DIMACS clauses hold whole numbers, ended by 0"
