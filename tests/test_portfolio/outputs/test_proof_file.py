"""`--proof FILE`: whole or absent, and never at the cost of another file."""

import bz2
import gzip
import lzma
import os
import resource
import signal

import pytest
from formulas import ONE_MODEL, dimacs, endless, pigeonhole, write_dimacs
from running import portfolio_command, racing

import portfolio
from portfolio.dimacs.stream import zstd_module


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.mark.parametrize("form", ["binary", "text"])
@pytest.mark.parametrize("jobs", [1, 5])
def test_the_winner_s_proof_checks(tmp_path, start_method, form, jobs):
    path, proof = write_dimacs(tmp_path, pigeonhole(6)), tmp_path / "out.drat"
    proof.write_text("1 0\n0\n")
    arguments = ["--lineup", "classic", "-j", jobs, "--proof", proof, "--proof-format", form]
    assert portfolio_command("solve", path, *arguments).returncode == 20
    assert (b"\0" in proof.read_bytes()) == (form == "binary")
    assert portfolio.check(path, proof=proof)
    assert names_in(tmp_path) == ["formula.cnf", "out.drat"]


def test_from_python(tmp_path):
    proof = tmp_path / "proof"
    assert portfolio.solve(pigeonhole(6), proof=proof).status == "UNSAT"
    assert proof.read_bytes().endswith(b"a\0")
    assert portfolio.check(pigeonhole(6), proof=proof)
    with pytest.raises(ValueError, match="proof_format"):
        portfolio.solve(ONE_MODEL, proof=proof, proof_format="frat")


@pytest.mark.parametrize(("clauses", "status"), [(ONE_MODEL, "SAT"), (endless(), "UNKNOWN")])
def test_no_refutation_touches_nothing(tmp_path, clauses, status):
    (tmp_path / "kept").write_text("7 0\n0\n")
    for name in ("kept", "new"):
        timeout = 0.3 if status == "UNKNOWN" else None
        assert portfolio.solve(clauses, proof=tmp_path / name, timeout=timeout).status == status
    assert (names_in(tmp_path), (tmp_path / "kept").read_text()) == (["kept"], "7 0\n0\n")


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_a_killed_run_leaves_no_file(tmp_path, ending):
    path = write_dimacs(tmp_path, endless())
    with racing(path, 2, "--proof", tmp_path / "proof") as (process, _):
        assert names_in(tmp_path) == ["formula.cnf"]
        process.send_signal(ending)
        process.communicate()
    assert names_in(tmp_path) == ["formula.cnf"]


@pytest.mark.parametrize("name", ["formula.cnf", "./formula.cnf", "soft", "hard"])
@pytest.mark.parametrize("source", ["formula.cnf", "-"])
def test_the_input_is_never_overwritten(tmp_path, name, source):
    path = write_dimacs(tmp_path, pigeonhole(3))
    (tmp_path / "soft").symlink_to(path)
    (tmp_path / "hard").hardlink_to(path)
    with path.open() as file:
        done = portfolio_command("solve", source, "--proof", name, cwd=tmp_path, stdin=file)
    assert (done.returncode, done.stdout) == (1, "")
    assert "is the input" in done.stderr
    assert path.read_text() == dimacs(pigeonhole(3))


@pytest.mark.parametrize(
    ("name", "cause"),
    [("/dev/full", "No space left"), ("missing/proof", "No such file"), (".", "Is a directory")],
)
def test_a_place_that_cannot_take_it(tmp_path, name, cause):
    path = write_dimacs(tmp_path, pigeonhole(4))
    done = portfolio_command("solve", path, "-q", "--proof", name, cwd=tmp_path)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert f"{name}: cannot write the proof: {cause}" in done.stderr


def test_a_disk_that_fills_in_mid_search(tmp_path):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))

    path = write_dimacs(tmp_path, endless())
    done = portfolio_command("solve", path, "--proof", tmp_path / "proof", preexec_fn=limit_files)
    warning, error = done.stderr.splitlines()
    assert done.returncode == 1
    # The limit on files also covers the memory that clauses are shared through.
    assert "racing without sharing" in warning
    assert "cannot write the proof: File too large" in error
    assert names_in(tmp_path) == ["formula.cnf"]


def test_a_file_that_takes_its_name_during_the_search_is_kept_too(tmp_path):
    def clauses():
        (tmp_path / "out").write_text("notes")
        yield from pigeonhole(3)

    with pytest.raises(portfolio.PortfolioError, match="taken its name") as failure:
        portfolio.solve(clauses(), jobs=1, proof=tmp_path / "out")
    assert (tmp_path / "out").read_text() == "notes"
    assert portfolio.check(pigeonhole(3), proof=str(failure.value).partition(" is in ")[2])


def test_a_pipe_is_written_to(tmp_path):
    reading, writing = os.pipe()
    assert portfolio.solve(pigeonhole(3), proof=f"/dev/fd/{writing}").status == "UNSAT"
    os.close(writing)
    with os.fdopen(reading, "rb") as pipe:
        (tmp_path / "copy").write_bytes(pipe.read())
    assert portfolio.check(pigeonhole(3), proof=tmp_path / "copy")


@pytest.mark.parametrize("arguments", [["--proof", "-"], ["--proof-format", "text"]])
def test_wrong_usage(tmp_path, arguments):
    done = portfolio_command("solve", write_dimacs(tmp_path, ONE_MODEL), *arguments)
    assert (done.returncode, done.stdout) == (2, "")


def test_a_missing_folder_is_known_before_the_proof_is_read(tmp_path):
    with pytest.raises(portfolio.PortfolioError, match="lrat: cannot write the proof"):
        portfolio.check([[1], [-1]], proof=tmp_path / "absent", lrat=tmp_path / "absent/lrat")


UNPACK = {
    "gz": gzip.decompress,
    "bz2": bz2.decompress,
    "XZ": lzma.decompress,
    "zst": zstd_module().decompress,
}


@pytest.mark.parametrize("suffix", UNPACK)
@pytest.mark.parametrize(("form", "jobs"), [("binary", 1), ("text", 2), ("lrat", 1)])
def test_a_proof_is_packed_as_its_name_says(tmp_path, suffix, form, jobs):
    clauses, packed, plain = pigeonhole(5), tmp_path / f"p.{suffix}", tmp_path / "plain"
    how = {"proof_format": form, "jobs": jobs, "deterministic": True}
    for proof in (plain, packed, packed):
        portfolio.solve(clauses, proof=proof, **how)
    assert UNPACK[suffix](packed.read_bytes()) == plain.read_bytes()
    assert portfolio.check(clauses, proof=packed)


@pytest.mark.parametrize("content", [b"1 2 0\n-1 0\n", b"p cnf 1 1\n0\n", b"a letter\n", b""])
def test_a_packed_proof_replaces_no_other_packed_file(tmp_path, content):
    (other := tmp_path / "other.gz").write_bytes(gzip.compress(content))
    with pytest.raises(portfolio.PortfolioError, match=r"other\.gz"):
        portfolio.solve(pigeonhole(3), proof=other)
    assert gzip.decompress(other.read_bytes()) == content
