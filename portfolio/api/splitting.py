"""Writes a formula's cubes for other tools."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from portfolio.deadline import Deadline
from portfolio.dimacs.tolerance import Tolerance
from portfolio.outputs.files import FilePath
from portfolio.sources.loading import load_formula

USUAL_CUBES, MOST_CUBES = 1000, 10_000_000


def split_source(
    source: Any, wanted: int, output: FilePath | None, force: bool, tolerance: Tolerance
) -> list[list[int]]:
    from engines.cubes.cutting import cut_into_cubes
    from portfolio.outputs.guards import refuse_to_overwrite
    from portfolio.outputs.kinds import CUBES
    from portfolio.outputs.packing import packer_for
    from portfolio.outputs.saving import require_saveable, save_text

    if output is not None and output != "-":
        refuse_to_overwrite(output, CUBES, [source], force)
        require_saveable(output)
    cubes = cut_into_cubes(load_formula(source, Deadline(), tolerance), wanted)
    if output is not None:
        text = "".join(" ".join(["a", *map(str, cube), "0\n"]) for cube in cubes)
        save_text(output, text, packer_for(Path(output)))
    return list(map(list, cubes))
