"""Checks every step of a text SR proof, straight from the definition. For tiny formulas."""


def _propagation_refutes(clauses, true):
    true = set(true)
    while not any(-literal in true for literal in true):
        rests = [{one for one in c if -one not in true} for c in clauses if true.isdisjoint(c)]
        if not all(rests):
            return True
        units = {one for rest in rests if len(rest) == 1 for one in rest}
        if not units:
            return False
        true |= units
    return True


def _parts(words):
    """The clause, the literals that the witness makes true, and its substitution."""
    marks = [place for place, word in enumerate(words) if word == words[0]][1:3]
    second, third = [*marks, len(words), len(words)][:2]
    pairs = words[third + 1 :]
    images = dict(zip(pairs[::2], pairs[1::2], strict=True))
    images |= {-source: -image for source, image in images.items()}
    return frozenset(words[:second]), set(words[second:third] or words[:1]), images


def step_holds(clauses, words):
    clause, true, images = _parts(words)
    denial = {-one for one in clause}
    if _propagation_refutes(clauses, denial):
        return True
    for old in [*clauses, clause]:
        new = frozenset(images.get(one, one) for one in old if -one not in true)
        kept = not true.isdisjoint(old) or new in clauses
        if not (kept or _propagation_refutes(clauses, denial | {-one for one in new})):
            return False
    return True


def refutes(clauses, proof):
    clauses = [frozenset(clause) for clause in clauses]
    for line in proof.splitlines():
        words = [int(word) for word in line.removeprefix("d").split()[:-1]]
        if line[0] == "d":
            if len(words) > 1 and frozenset(words) in clauses:
                clauses.remove(frozenset(words))
        elif not step_holds(clauses, words):
            return False
        elif not words:
            return True
        else:
            clauses.append(_parts(words)[0])
    return _propagation_refutes(clauses, [])
