"""Checkpoints hold these numbers, and any others would load without a fault."""

import re

from running import ROOT


def test_the_flags_of_format_1_keep_their_numbers():
    headers = "".join(path.read_text() for path in (ROOT / "engines").glob("*/*.pxd"))
    flags = "ELIMINATE_DUE = 2, SUBSUME_DUE = 4, FACTOR_DUE = 8, SWEEP_DUE = 16, PROBE_DUE = 32, "
    flags += "GATES_DUE = 64, VIVIFIED = 2, UNTRIED_IMPORT = 8, CONGRUENCE = 1, SWEEPING = 2, "
    flags += "PROBING = 3, VIVIFICATION = 4, FACTORING = 5, SUBSUMPTION = 6, ELIMINATION = 7, "
    flags += "SUBSUMPTION_AGAIN = 8, ELIMINATION_AGAIN = 9, TIDYING = 10"
    assert set(flags.split(", ")) <= set(re.findall(r"\w+ = \d+", headers))
