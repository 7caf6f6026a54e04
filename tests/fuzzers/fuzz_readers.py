"""Feeds mutated files to the readers of formulas, proofs and checkpoints.

Run it under `.ci/checked`.

Only a Portfolio error may come out. A formula that is taken in strict mode must be what a naive
reader finds, and no proof may refute a formula that has a model.
"""

import bz2
import gzip
import hashlib
import json
import lzma
import random
import re
import time
from array import array
from collections import Counter
from contextlib import closing, suppress
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import click
from cardinal import random_cardinalities
from classes import random_member
from formulas import count_models, dimacs, random_cnf, satisfies, variables_of
from legs import Leg, stored
from running import PLENTY, engine_for, formula_of, proving
from structured import encoded_cnf, lasting_cnf
from symmetric import symmetric_cnf, tseitin
from techniques import EAGER, TALKATIVE

import portfolio
from engines.answer import Answer
from engines.handover.parts import Handover
from engines.run_setup import ProofForm, Setup
from portfolio.checking.effort import Effort
from portfolio.checking.journals import check_journals
from portfolio.checkpoints.checkpointer import Checkpointer
from portfolio.checkpoints.file import CheckpointFile
from portfolio.checkpoints.format import StoredAnswer
from portfolio.deadline import Deadline
from portfolio.dimacs import stream
from portfolio.dimacs.reader import read_dimacs, read_input
from portfolio.dimacs.script import Script
from portfolio.dimacs.tolerance import Strictness, Tolerance
from portfolio.race.planning.gains import Gains
from portfolio.race.proof.merge import merged_chunks, transcribed

PIECES = [
    *b"0 -0 - + 1 -1 c p % d a x 268435455 268435456 2147483647 -2147483648 4294967297".split(),
    *(b"\n", b"\r", b"\r\n", b" ", b"\0", b"\x1a", b"\x80", b"\xff" * 6, b"\xef\xbb\xbf"),
    *(b"p cnf 3 2\n", b"\nc ", b" 0\n", b"9" * 300, b"0" * 5000, b"\xfe\xff\xff\xff\x0f", b"a\0"),
]
PACKERS = (gzip.compress, bz2.compress, lambda data: lzma.compress(data, preset=0))


def mutated(data, rng):
    data = bytearray(data)
    for _ in range(rng.choice((0, 1, 1, 1, 2, 3, 10))):
        start, other = rng.randint(0, len(data)), rng.randint(0, len(data))
        end = start + rng.choice((0, 0, 1, 1, 2, 8, len(data)))
        pieces = rng.choice(PIECES), rng.randbytes(1), b"", data[other : other + rng.randint(1, 40)]
        data[start:end] = rng.choice(pieces)
    return bytes(data)


def disguised(data, rng):
    if rng.random() < 0.1:
        data = mutated(data.decode("latin-1").encode(rng.choice(("utf-16", "utf-32"))), rng)
    return mutated(rng.choice(PACKERS)(data), rng) if rng.random() < 0.1 else data


def naive_literals(text):
    lines = re.split(rb"[\r\n]", text.removeprefix(b"\xef\xbb\xbf").replace(b"\x1a", b" "))
    literals = []
    end = None
    for words in map(bytes.split, lines):
        while words and words[0][:1] == b"%":
            end = len(literals) if end is None else end
            words = b" ".join(words)[1:].split()
        if words and words[0][:1] not in b"cCpP":
            code = re.split(rb" [cC](?: |$)", b" ".join(words))[0]
            literals += [int(re.sub(rb"^([+-]?)0+(?=\d)", rb"\1", word)) for word in code.split()]
    assert end is None or literals[end:] in ([], [0]), "the trailer hid something"
    return literals[:end]


def tolerance_of(rng, warnings):
    return Tolerance(rng.choice((Strictness.USUAL, Strictness.RELAXED)), warnings.append)


def try_dimacs(rng, path):
    text = mutated(f"c a\n{dimacs(random_cnf(9, rng.randint(0, 9), rng.random()))}".encode(), rng)
    path.write_bytes(content := disguised(text, rng))
    warnings = []
    try:
        formula = read_dimacs(str(path), Deadline(), tolerance_of(rng, warnings), 1 << 26)
    except portfolio.FormulaError:
        return "refused"
    if content == text and not warnings and stream.encoding_of(text) == "utf-8-sig":
        assert memoryview(formula.buffer).cast("i").tolist() == naive_literals(text)
    return "warned" if warnings else "read"


def try_icnf(rng, path):
    lines = [
        f"{'a ' * (rng.random() < 0.3)}{a} {b} 0\n" for a, b, _ in random_cnf(9, 8, rng.random())
    ]
    path.write_bytes(text := mutated(f"p inccnf\n{''.join(lines)}a 0\n".encode(), rng))
    warnings = []
    try:
        script = read_input(str(path), Deadline(), tolerance_of(rng, warnings), 1 << 26)
    except portfolio.FormulaError:
        return "refused"
    if isinstance(script, Script):
        steps = [(memoryview(clauses).cast("i"), asked) for clauses, asked in script.steps()]
        words = [word for clauses, asked in steps for word in (*clauses, *asked, 0)]
        if not warnings and stream.encoding_of(text) == "utf-8-sig":
            assert words == naive_literals(re.sub(rb"(?<![^\s\x1a])a(?=[\s\x1a])", b"", text))
    return "warned" if warnings else "read"


def try_drat(rng, path):
    clauses = random_cnf(11, rng.randint(45, 75), rng.random())
    return try_proof(rng, path, clauses, EAGER if rng.random() < 0.5 else {})


def try_sr(rng, path):
    while len(variables_of(clauses := symmetric_cnf(rng.random(), 4))) > 16:
        pass
    return try_proof(rng, path, clauses, {"break_symmetry": True})


def try_lrat(rng, path):
    if rng.random() < 0.3:
        clauses, options = tseitin(rng.randint(3, 7), True, rng.random()), {"engine": "gauss"}
    else:
        clauses, options = random_cnf(11, rng.randint(45, 75), rng.random()), EAGER
    write_proof(rng, path, clauses, options)
    portfolio.check(
        clauses, proof=path, lrat=path.with_name("lrat"), lrat_binary=rng.random() < 0.5
    )
    with suppress(FileNotFoundError):
        path.with_name("lrat").replace(path)
    return try_damaged(rng, path, clauses)


def try_certificate(rng, path):
    if rng.random() < 0.5:
        clauses, name = random_member("gauss", rng.getrandbits(30)), "gauss"
    else:
        clauses, name = random_cardinalities(rng.random()), "counting"
    engine = engine_for(clauses, engine=name)
    path.write_text(engine.certificate() if engine.run(PLENTY) is Answer.UNSAT else "")
    return try_damaged(rng, path, clauses)


def try_journal(rng, path):
    clauses = random_cnf(11, rng.randint(45, 75), rng.random())
    write_proof(rng, path, clauses, EAGER, form=ProofForm.JOURNAL, hint_bytes=1 << 20)
    journal = bytearray(
        path.read_bytes() if rng.random() < 0.7 else mutated(path.read_bytes(), rng)
    )
    for _ in range(rng.choice((0, 1, 3)) if journal else 0):
        journal[rng.randrange(len(journal))] ^= 1 << rng.randrange(8)
    path.write_bytes(journal)
    spoil(rng, clauses)
    formula, effort = formula_of(clauses), Effort(Deadline(), 1, 1 << 26)
    with path.open("rb") as file:
        chunks = partial(merged_chunks, [file.fileno()], file.fileno())
        verdict = check_journals(formula, chunks(), True, effort, None)
        with suppress(ValueError):
            list(transcribed(formula, chunks, rng.random() < 0.5, 1 << 26))
    return judged(verdict, clauses)


def try_checkpoint(rng, path):
    """Most get a fresh checksum. Their answer may then be wrong, but nothing may crash."""
    clauses = rng.choice((lasting_cnf, encoded_cnf))(rng.getrandbits(30))
    team = [{**TALKATIVE, "deal_goals": True, "lucky": False}] * rng.randint(1, 3)
    first = Leg(clauses, Gains(), team, led=True)
    if splits := rng.random() < 0.4:
        first.split(rng)
    first.run(rng.choice((1, 100, 1000)), rng.randint(1, 9) * (1 + 9 * splits))
    model = array("i", rng.sample(variables_of(clauses), 3)).tobytes()
    answer = StoredAnswer(rng.choice(("SAT", "UNSAT")), "a", model) if rng.random() < 0.2 else None
    whole, sealed = stored(clauses, first.saved(), answer), rng.random() < 0.8
    data = forged(whole[:-32], rng) if sealed else mutated(whole, rng)
    path.write_bytes(data := data + hashlib.sha256(data).digest() * sealed)
    try:
        with closing(CheckpointFile(path, None, False, print)) as file:
            checkpointer = Checkpointer(file, 1, Deadline(), print)
            gains = checkpointer.start(formula_of(clauses), False)
    except portfolio.CheckpointError:
        assert data != whole or answer.status == "SAT"
        return "refused"
    if checkpointer.stored is not None and checkpointer.stored.model is not None:
        assert satisfies(checkpointer.stored.model, clauses)
    assert sealed or data == whole, "damage went unnoticed"
    second = Leg(clauses, gains, team * 2, led=True)
    if gains.trees[0]:
        second.split(rng, gains.trees[0])
    retracing = Setup(handover=Handover(path=forged_path(rng)))
    engine_for(clauses, 0, retracing, engine="lookahead").run(10_000)
    answer, winner = second.run(300, 30)
    if answer is Answer.SAT and second.simplified:
        second.simplified.extend(second.engines[winner].model())
    second.saved()
    return "read"


def forged_path(rng):
    words = [rng.choice((0, 1, rng.randint(-60, 60), -(2**31), 2**31 - 1)) for _ in range(40)]
    return array("i", words[: rng.randrange(40)]).tobytes()


def forged(body, rng):
    first, header, rest = body.split(b"\n", 2)
    header, words = json.loads(header), memoryview(bytearray(rest)).cast("i")
    for _ in range(rng.choice((0, 1, 3, 30)) if words else 0):
        place = rng.choice((0, 1, *[rng.randrange(len(words))] * 20))
        other, small = words[rng.randrange(len(words))], rng.randint(-300, 300)
        words[place] = rng.choice((0, other, other, small, small, -(2**31), 2**31 - 1, 2**20))
    for _ in range(rng.choice((0, 0, 1, 3))):
        entry = header
        while isinstance(inner := entry[key := rng.choice(keys_of(entry))], dict | list) and inner:
            entry = inner
        entry[key] = rng.choice(
            (0, 1, 4, 7, -1, 2**20, 2**62, 10**30, 0.5, 1e999, None, "", [], {})
        )
    body = b"\n".join([first, json.dumps(header).encode(), bytes(words)])
    return mutated(body, rng) if rng.random() < 0.1 else body


def keys_of(entry):
    """Those that lead deeper come up more often."""
    keys = list(entry) if isinstance(entry, dict) else range(len(entry))
    return [key for key in keys for _ in range(9 if isinstance(entry[key], dict | list) else 1)]


def write_proof(rng, path, clauses, options, **keywords):
    with path.open("wb") as file:
        engine = engine_for(clauses, 0, proving(file, rng.random() < 0.5, **keywords), **options)
        engine.run(PLENTY)


def try_proof(rng, path, clauses, options):
    write_proof(rng, path, clauses, options)
    return try_damaged(rng, path, clauses)


def try_damaged(rng, path, clauses):
    path.write_bytes(disguised(mutated(path.read_bytes(), rng), rng))
    spoil(rng, clauses)
    return judged(portfolio.check(clauses, proof=path), clauses)


def spoil(rng, clauses):
    """Drops some, or changes one, so that the rest keep their numbers."""
    if rng.random() < 0.5:
        del clauses[: rng.choice((0, 1, 5))]
    elif clauses and (clause := rng.choice(clauses)) and rng.random() < 0.7:
        clause[0] *= -1


def judged(verdict, clauses):
    assert not (verdict and count_models(clauses)), "a satisfiable formula was refuted"
    return "verified" if verdict else "refused"


READERS = {
    "dimacs": try_dimacs,
    "icnf": try_icnf,
    "drat": try_drat,
    "sr": try_sr,
    "lrat": try_lrat,
    "certificate": try_certificate,
    "journal": try_journal,
    "checkpoint": try_checkpoint,
}


def try_seed(reader, seed, folder):
    rng, usual = random.Random(seed), stream.CHUNK
    stream.CHUNK = rng.choice((1, 3, 17, usual, usual))
    try:
        return READERS[reader](rng, folder / "input")
    finally:
        stream.CHUNK = usual


@click.command(help=__doc__)
@click.argument("reader", type=click.Choice(list(READERS)))
@click.option("--seconds", default=600, show_default=True)
@click.option("--first", default=0, help="The first seed.")
def main(reader, seconds, first):
    seen, end = Counter(), time.monotonic() + seconds
    last_seed = Path(f"fuzz-{reader}.seed")
    with TemporaryDirectory() as scratch, last_seed.open("wb", 0) as note:
        while time.monotonic() < end:
            seed = first + seen.total()
            # A sanitizer's abort leaves no time to say it.
            note.seek(0)
            note.write(b"%d\n" % seed)
            seen[try_seed(reader, seed, Path(scratch))] += 1
    last_seed.unlink()
    print(f"{seen.total()} inputs, no failure: {dict(seen)}")


if __name__ == "__main__":
    main()
