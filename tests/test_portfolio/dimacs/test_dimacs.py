import bz2
import lzma
import re
import sys
from array import array
from contextlib import suppress

import pytest
from formulas import ONE_MODEL, dimacs, gzipped, random_cnf, small_formulas
from hypothesis import given, settings
from hypothesis import strategies as st

from portfolio import FormulaError
from portfolio.deadline import Deadline
from portfolio.dimacs import stream
from portfolio.dimacs.audit import audit
from portfolio.dimacs.reader import read_dimacs
from portfolio.dimacs.scanner import Scanner
from portfolio.dimacs.syntax import LineError
from portfolio.dimacs.tolerance import Strictness, Tolerance

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

PLAIN = dimacs(ONE_MODEL)
PACKERS = {
    "gzip": gzipped,
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "lzma": lambda data: lzma.compress(data, lzma.FORMAT_ALONE),
    "zstd": zstd.compress,
}


def clauses_in(buffer):
    clauses = [[]]
    for literal in array("i", bytes(buffer)):
        clauses[-1].append(literal) if literal else clauses.append([])
    return clauses[:-1]


@pytest.fixture(params=[3, stream.CHUNK], ids=["tiny-chunks", "whole"])
def read(request, tmp_path, monkeypatch):
    monkeypatch.setattr(stream, "CHUNK", request.param)

    def read(content, strictness=Strictness.USUAL):
        path = tmp_path / "input.cnf"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        warnings = []
        formula = read_dimacs(str(path), Deadline(), Tolerance(strictness, warnings.append))
        return clauses_in(formula.buffer), warnings

    return read


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN + "%\n0\n\n",
        PLAIN + " % 0\r\nc 1 0\n%",
        PLAIN + "\x1a",
        PLAIN.replace("\n", "\r\n"),
        ("c old Mac\n" + PLAIN).replace("\n", "\r"),
        PLAIN.upper(),
        b"c caf\xe9 \0\n" + PLAIN.encode(),
        "c" + "-" * 9000 + "\n" + PLAIN,
        "p cnf 3 3 c " + "why " * 1100 + "\n1 2 0 -1 0 -2 -3 0",
        "\n c p cnf 1 1\n\tp  cnf 3\t3\n+1\nc 7 0\n002 0 -1 0 c 5 0\n\n-2 -3\n0",
        *(PLAIN.encode(name) for name in ["utf-8-sig", "utf-16", "utf-32"]),
        *(pack(PLAIN.encode()) for pack in PACKERS.values()),
        *(pack(PLAIN[:13].encode()) + pack(PLAIN[13:].encode()) for pack in PACKERS.values()),
        ("\ufeff" + PLAIN).encode("utf-16-be"),
        gzipped(PLAIN.encode("utf-16")) + bytes(40),
        gzipped(lzma.compress(PLAIN.encode())),
    ],
    ids=lambda content: repr(content[:24]),
)
def test_forms_of_the_same_formula(read, content):
    assert read(content, Strictness.STRICT) == (ONE_MODEL, [])


@pytest.mark.parametrize(
    ("content", "clauses", "message"),
    [
        ("1 0\n-2 0\n", [[1], [-2]], "line 1: the 'p cnf' header is missing"),
        ("p cnf 1 1\n1 0\n-1 0\n", [[1], [-1]], "line 3: the header declares 1 clauses"),
        ("p cnf 1 1\n1 5 0\n", [[1, 5]], "line 2: a variable is past the header's count"),
        ("p cnf 2 2\n1 2 0\n-1 -2\n", [[1, 2], [-1, -2]], "line 3: the last clause lacks"),
        ("p cnf 2 2\r1 2\r0 -1 -2\r", [[1, 2], [-1, -2]], "line 3: the last clause lacks"),
        ("p cnf 2 1\n1 2\nc the end", [[1, 2]], "line 2: the last clause lacks"),
        ("1 2 0\n-1 0\n%\n0\n", [[1, 2], [-1]], "line 1: the 'p cnf' header is missing"),
        ("p cnf 1 1\n1 0\n% -1 0\n%more\n", [[1]], "line 3: '%' ends the formula, so the words"),
    ],
)
def test_warnings(read, content, clauses, message):
    found, [warning] = read(content)
    assert found == clauses
    assert "input.cnf" in warning
    assert message in warning
    with pytest.raises(FormulaError, match=message):
        read(content, Strictness.STRICT)


@pytest.mark.parametrize(
    ("content", "clauses", "message"),
    [
        ("p cnf 1 4\n1 0\n", [[1]], "line 2: .* cut short"),
        ("p cnf 1 1\n", [], "line 1: .* cut short"),
        ("p cnf 2 2\n1 2 0\n-1 -2", [[1, 2], [-1, -2]], "line 3: .* cut short"),
        ("p cnf 2 2\n1 2 0\n-1 ", [[1, 2], [-1]], "line 3: .* cut short"),
        ("p cnf 2 2\n1\n2 0\n-1\n", [[1, 2], [-1]], "line 4: .* cut short"),
        ("p cnf 1 1\n1 0 0\n0\n", [[1]], "line 2: a stray 0"),
        ("p cnf 1 1\n1 0\n%\n0\n0\n", [[1]], "line 5: a stray 0"),
        ("-1 0\n0\n", [[-1], []], "line 2: a lone 0"),
        ("1 0 -2 0\n", [[1], [-2]], "line 1: .*numbers variables from 1"),
        ("-1\n2 0\n", [[-1, 2]], "line 1: the line has no closing 0"),
        ("1 1 0\n2 -1 0\n", [[1, 1], [2, -1]], "line 1: .*MaxSAT"),
        ("p cnf 2 1\n0\n1 0\n2 0\n", [[], [1], [2]], "line 2: a lone 0"),
        ("p cnf 2 1\n1\n2 0\n-1 0\n", [[1, 2], [-1]], "line 2: the line has no closing 0"),
    ],
)
def test_what_could_mean_two_things_is_read_only_if_relaxed(read, content, clauses, message):
    for strictness in (Strictness.STRICT, Strictness.USUAL):
        with pytest.raises(FormulaError, match=f"input.cnf: {message}.* --relaxed"):
            read(content, strictness)
    found, warnings = read(content, Strictness.RELAXED)
    assert found == clauses
    assert any(re.search(message, warning) for warning in warnings)


@pytest.mark.parametrize("layout", ["{} {} {} 0\n", "{} {}\r\n{} 0 ", "{} {} {}\n0\n"])
def test_no_cut_of_a_file_is_read_as_another_formula(layout):
    clauses, accepted = random_cnf(120, 12, seed=1), 0
    text = ("p cnf 120 12\n" + "".join(layout.format(*clause) for clause in clauses)).encode()
    for size in range(len(text) + 1):
        with suppress(LineError, stream.StreamError):
            audit(scanner := scan(text[:size], 7), Strictness.USUAL)
            assert clauses_in(scanner.literals + bytes(4 * scanner.clause_open)) == clauses
            accepted += 1
    assert accepted >= 2


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("c nothing\n", "empty"),
        ("% a comment?\n" + PLAIN, "line 1: '%' ends the formula"),
        (PLAIN + "%\n0\n\n-2 0\n", "line 8: more follows the '%' on line 5"),
        (PLAIN + "%\n0\n" + PLAIN, "line 7: more follows the '%' on line 5"),
        (PLAIN + "%\nthe end", "line 6: more follows"),
        ("p cnf 1 2\n1 0\n%\n0\n0\n", "line 5: more follows"),
        ("p cnf 1 2\n1 0\n% part two\n-1 0\n", "line 3: '%' ends the formula, but line 4 has"),
        ("p cnf 1 1\n1 0 % why\n", "line 2: .*comment starts with 'c'"),
        ("# why\n" + PLAIN, "line 1: .*comment starts with 'c'"),
        ("p cnf 2 2\n-1 -2 0\n1 0 2 0\n", "line 3: .*numbers variables from 1"),
        ("p cnf 2 2\n0 1 0\n-1 0\n", "line 2: .*numbers variables from 1"),
        ("p cnf 2 2\n1 0\n-1 0 0\n", "line 3: .*numbers variables from 1"),
        ("p cnf 2 2\n1 0 0\n-1 0\n", "line 2: .*numbers variables from 1"),
        ("p cnf 2 2\n1 0 2 0\n-1 0\n0\n", "line 2: .*numbers variables from 1"),
        ("p cnf 2 1\n-0 1 0\n", "line 2: .*numbers variables from 1"),
        ("1 2 0\n0 1 0\n", "line 2: .*numbers variables from 1"),
        ("9000000000 1 0\n", "line 1: .*if it is a weight, this is wcnf"),
        ("p cnf 2 3\n1 0\n1 -2\n2 0\n", "line 3: the clause lacks its closing 0"),
        ("p cnf 2 2\n1 2\n-1 2\n", "line 2: the clause lacks its closing 0"),
        ("p cnf 2 4\n1 0 2 0\n-1\n-2 0\n", "line 3: the clause lacks its closing 0"),
        ("p cnf 2 9\r\n1 0\r\n2", "line 3: the file ends inside a clause"),
        ("p cnf 2 2\n1 0 0\n2 0\n", "line 2: a lone 0 is an empty clause"),
        ("p cnf 2 1\n1 2.0 0\n", "line 2: '2.0' is not a literal"),
        ("p cnf 2 1\n1-2 0\n", "line 2: '1-2' is not a literal"),
        ("p cnf 2 1\n1 - 2 0\n", "line 2: '-' is not a literal"),
        ("p cnf 2 1\n1 -0\n", "line 2: '-0' is not a literal"),
        ("p cnf 2 1\n1 c2 0\n", "line 2: 'c2' is not a literal"),
        ("p cnf 2 1\n1 \u22122 0\n", "line 2: .*u2212"),
        ("p cnf 2 1\n\x1b[2J 0\n", r"line 2: '\\x1b"),
        ("p cnf 2 1\n268435456 0\n", "line 2: .* limit"),
        ("p cnf 2 1\n-18446744073709551617 0\n", "line 2: .* limit"),
        ("p cnf 2 1\n" + "9" * 5000 + " 0\n", "line 2: .* limit"),
        ("p cnf 268435456 1\n1 0\n", "line 1: .* limit"),
        ("p cnf 1 99999999999999999999\n1 0\n", "line 1: .* limit"),
        ("p cnf 2\n1 0\n", "line 1: expected 'p cnf"),
        ("p cnf -2 1\n1 0\n", "line 1: expected 'p cnf"),
        ("p dnf 2 1\n1 0\n", "line 1: expected 'p cnf"),
        (PLAIN + PLAIN, "line 5: a second header"),
        ("1 0\np cnf 1 1\n", "line 2: the header comes after"),
        ("p wcnf 1 1 5\n5 1 0\n", "wcnf"),
        ("3 1 0\nh 1 2 0\n", "line 2: .*wcnf"),
        ("p cnf 2 1\ne 1 2 0\n1 0\n", "line 2: .*QDIMACS"),
        ("p cnf 2 1\nx1 2 0\n", "line 2: .*XOR"),
        (b"PK\x03\x04rest", "zip archive"),
        (b"\x7fELF\2\1\1\0\0\0", "line 1: binary data"),
        (PLAIN.encode("utf-16")[:-1], "truncated"),
        (PLAIN.encode("utf-16-le"), "line 1: .*UTF-16"),
        (PLAIN.encode("utf-16-be"), "line 1: .*UTF-16"),
        (("c note\r\n" + PLAIN).encode("utf-16-le"), "line 2: .*UTF-16"),
    ],
    ids=lambda value: repr(value[:24]),
)
def test_errors(read, content, message):
    with pytest.raises(FormulaError, match=f"input.cnf: .*{message}") as refusal:
        read(content, Strictness.RELAXED)
    assert "--relaxed" not in str(refusal.value)


@given(
    st.lists(st.lists(st.integers(-3, 3), min_size=1, max_size=4), min_size=1, max_size=5).filter(
        lambda clauses: not all(map(all, clauses))
    )
)
def test_no_formula_that_has_variable_zero_is_read(clauses):
    lines = [f"p cnf 3 {len(clauses)}", *(" ".join(map(str, [*one, 0])) for one in clauses)]
    with pytest.raises(LineError, match="numbers variables from 1"):
        audit(scan("\n".join(lines).encode(), 7), Strictness.RELAXED)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.wcnf", b"c soft\n1 1 0\n2 -1 0\n", "line 2: .*wcnf"),
        ("a.WCNF.xz", lzma.compress(b"1 1 0\n"), "line 1: .*wcnf"),
        ("a.wcnf", b"1 1 0\n2.5 -1 0\n", "line 1: .*wcnf"),
        ("a.drat", b"1 0\n0\n", "line 1: .*a proof"),
    ],
)
def test_with_no_header_the_name_tells_another_format(tmp_path, name, content, message):
    (tmp_path / name).write_bytes(content)
    (tmp_path / "link").symlink_to(name)
    for path in (tmp_path / name, tmp_path / "link"):
        with pytest.raises(FormulaError, match=message):
            read_dimacs(str(path), Deadline(), Tolerance(Strictness.RELAXED))
    (tmp_path / name).write_text(PLAIN)
    assert (
        clauses_in(read_dimacs(str(tmp_path / name), Deadline(), Tolerance()).buffer) == ONE_MODEL
    )


@pytest.mark.parametrize("name", PACKERS)
@pytest.mark.parametrize("spare", [-1, 0, 1])
def test_a_stream_that_ends_with_a_chunk(name, spare):
    text = bytes(3 * stream.CHUNK + spare)
    packed = PACKERS[name](text) * 2
    assert b"".join(stream.unpacked(iter([packed]), sys.maxsize)) == 2 * text


@pytest.mark.parametrize("name", PACKERS)
def test_broken_downloads(read, name):
    packed = PACKERS[name](dimacs(random_cnf(50, 200, 1)).encode())
    for size in (len(packed) // 2, len(packed) - 1):
        with pytest.raises(FormulaError, match=f"{name} data is truncated"):
            read(packed[:size])
    with pytest.raises(FormulaError, match=f"{name} data is (damaged|truncated)"):
        read(packed + b"\xfa" + packed[1:])


def test_the_greatest_variable_and_an_empty_clause(read):
    assert read("p cnf 268435455 2\n-268435455 0\n0\n") == ([[-268435455], []], [])


def test_unreadable_paths(tmp_path):
    for path, cause in [(tmp_path / "absent", "No such file"), (tmp_path, "Is a directory")]:
        with pytest.raises(FormulaError, match=cause):
            read_dimacs(str(path), Deadline(), Tolerance())


def scan(text, size):
    scanner = Scanner()
    for start in range(0, len(text), size):
        scanner.feed(text[start : start + size])
    scanner.finish()
    return scanner


@given(small_formulas, st.integers(1, 40))
def test_round_trip_in_any_chunks(clauses, size):
    assert clauses_in(scan(dimacs(clauses).encode(), size).literals) == clauses


@settings(max_examples=500)
@given(
    st.lists(st.sampled_from([b"p cnf 3 2", *(bytes([byte]) for byte in b"0123-c%p  \n\n\r\0x")])),
    st.integers(1, 5),
)
def test_rubbish_reads_the_same_in_any_chunks(pieces, size):
    outcomes = []
    for chunk_size in (size, 10**6):
        outcomes.append(None)
        with suppress(LineError):
            scanner = scan(b"".join(pieces), chunk_size)
            outcomes[-1] = bytes(scanner.literals), scanner.last_clause_line, scanner.open_lines
            outcomes[-1] += scanner.remark_line, scanner.inner_zero_line, scanner.stray_lines
    assert outcomes[0] == outcomes[1]
