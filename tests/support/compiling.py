"""Compiles `explorer.py`, which reaches into the engines and so cannot be plain Python."""

import os
import subprocess
import sys
from contextlib import chdir
from functools import cache
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from tempfile import TemporaryDirectory

from bundles import Tree
from running import ROOT

COMMAND = ["-P", "-m", "Cython.Build.Cythonize", "-i3", "-X", "legacy_implicit_noexcept=True"]


@cache
def explorer_module():
    with TemporaryDirectory() as folder:
        with chdir(ROOT):
            tree = Tree(["engines"])
            tree.write(Path(folder))
            Path(folder, "explorer.py").write_text(
                tree.redirected(Path("tests/support/explorer.py"))
            )
        # The checked build's sanitizer would only slow the compiler down.
        environment = {**os.environ, "CFLAGS": "-O0", "LD_PRELOAD": "", "PYTHONPATH": ""}
        subprocess.run(
            [sys.executable, *COMMAND, "explorer.py"], cwd=folder, env=environment, check=True
        )
        [built] = Path(folder).glob("explorer.*.so")
        spec = spec_from_file_location("explorer", built)
        spec.loader.exec_module(module := module_from_spec(spec))
        return module


def explorer_of(formula, options, seed):
    return explorer_module().RuleExplorer(formula, options, seed)
