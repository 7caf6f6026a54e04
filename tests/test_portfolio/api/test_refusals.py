"""Each row of the table of refusals, as the command line and Python meet it."""

import pytest
from formulas import ONE_MODEL, write_dimacs
from running import portfolio_command

import portfolio
from portfolio.api.refusals import REFUSALS

# For each feature, its words on the command line, and its keywords in Python.
ASKING = {
    "trace": (["--trace"], {"trace": print}),
    "jobs": (["--jobs", "2"], {"jobs": 2}),
    "cluster": (["--cluster", "absent.json"], {"cluster": "absent.json"}),
    "proof": (["--proof", "proof"], {"proof": "proof"}),
    "verify": (["--verify"], {"verify": True}),
    "deterministic": (["--deterministic"], {"deterministic": True}),
    "checkpoint": (["--checkpoint", "saved"], {"checkpoint": "saved"}),
    "conflicts": (["--conflicts", "9"], {"conflicts": 9}),
    "cubes": (["--cubes", "absent"], {"cubes": [[1]]}),
    "no split": (["--split", "never"], {"split": "never"}),
    "guests": (["-c", "cadical"], {"configs": "cadical"}),
}
CASES = [
    (*row.given, excluded)
    for row in REFUSALS
    if "icnf" not in row.given
    for excluded in row.excluded
]


@pytest.mark.parametrize("features", CASES, ids="+".join)
def test_a_refusal_names_what_to_leave_out_and_writes_nothing(tmp_path, monkeypatch, features):
    monkeypatch.chdir(tmp_path)
    path, last = write_dimacs(tmp_path, ONE_MODEL), features[-1]
    done = portfolio_command(path, *(word for one in features for word in ASKING[one][0]))
    odd = {"guests": (1, "cadical", "cadical"), "no split": (2, "--split never", 'split="never"')}
    status, option, keyword = odd.get(last, (2, f"--{last}", last))
    assert (done.returncode, done.stdout) == (status, "")
    assert done.stderr.endswith(f"; leave out {option}\n")
    with pytest.raises(ValueError, match=f"; leave out {keyword}$"):
        portfolio.solve(path, **{k: v for one in features for k, v in ASKING[one][1].items()})
    assert list(tmp_path.iterdir()) == [path]
