"""LRAT to the letter, slowly: no hint may be idle, and no RAT candidate left out.

A literal that a clause repeats counts each time.
"""


def steps_of(proof):
    """Each as ("d", numbers) or (number, literals, hints), from text or binary."""
    if b"\0" not in proof:
        lines = [line.split() for line in proof.decode().splitlines()]
        words = [word for line in lines for word in (line[1:] if line[1] == "d" else ["a", *line])]
        words = iter(word if word in "ad" else int(word) for word in words)
    else:
        words = _binary_words(iter(proof))
    for kind in words:
        first = list(iter(words.__next__, 0))
        yield ("d", first) if kind == "d" else (first[0], first[1:], list(iter(words.__next__, 0)))


def _binary_words(data):
    for kind in data:
        yield chr(kind)
        zeros = 2 if kind == ord("a") else 1
        while zeros:
            code = shift = 0
            for byte in data:
                code, shift = code | (byte & 127) << shift, shift + 7
                if byte < 128:
                    break
            zeros -= not code
            yield -(code >> 1) if code & 1 else code >> 1


def _meets_conflict(clauses, false, hints):
    for place, hint in enumerate(hints, 1):
        rest = [literal for literal in clauses[hint] if literal not in false]
        if not rest:
            assert place == len(hints), "a hint comes after the conflict"
            return True
        (unit,) = rest
        assert -unit not in false, "a hint is satisfied"
        false.add(-unit)
    return False


def _holds(clauses, lemma, hints):
    groups = [[]]
    for hint in hints:
        groups += [[]] * (hint < 0)
        groups[-1].append(abs(hint))
    false = set(lemma)
    if _meets_conflict(clauses, false, groups[0]):
        return len(groups) == 1
    candidates = [number for number, clause in clauses.items() if -lemma[0] in clause]
    assert [group[0] for group in groups[1:]] == candidates, "these are not the candidates"
    for candidate, *own in groups[1:]:
        supposed = false | (set(clauses[candidate]) - {-lemma[0]})
        satisfied = any(-literal in supposed for literal in supposed)
        assert satisfied or _meets_conflict(clauses, supposed, own)
    return True


def require_refutation(formula, proof):
    clauses = dict(enumerate(formula, 1))
    last, lemma = len(formula), None
    for step in steps_of(proof):
        if step[0] == "d":
            for number in step[1]:
                del clauses[number]
            continue
        number, lemma, hints = step
        assert number > last and _holds(clauses, lemma, hints), step
        clauses[number], last = lemma, number
    assert lemma == [], "the proof does not end in the empty clause"
