"""The check of the layers sees every way to import."""

import shutil
import subprocess
import sys

from running import ROOT

# A file, a line that breaks the layers there, and the module that it reaches.
BREACHES = [
    (
        "portfolio/system/memory.py",
        "def f(): import portfolio.race.context",
        "portfolio.race.context",
    ),
    (
        "engines/core/lists.py",
        "from cython.cimports.engines.simplify.probe import (\n    probe_literals,\n)",
        "engines.simplify.probe",
    ),
    (
        "engines/structures/heap.pxd",
        "from engines.core.trail cimport Trail",
        "engines.core.trail",
    ),
    ("engines/native.pxd", "cimport engines.formula as formula", "engines.formula"),
    ("engines/learning/analysis.pxd", "from ..cdcl cimport modes", "engines.cdcl.modes"),
    ("portfolio/checking/memory.pxd", "from engines.contract cimport Engine", "engines.contract"),
]


def test_each_kind_of_breach_is_named(tmp_path):
    for package in ("engines", "portfolio", "tests"):
        ignored = shutil.ignore_patterns("*.so", "__pycache__")
        shutil.copytree(ROOT / package, tmp_path / package, ignore=ignored)
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    for name, line, _ in BREACHES:
        with (tmp_path / name).open("a") as file:
            file.write(f"{line}\n")
    (tmp_path / "engines/stray.pxd").touch()
    with (tmp_path / "engines/branching/rule.pxd").open("a") as file:
        file.write("from engines.branching.weighted cimport WeightedRule\n")

    lint = "from importlinter.cli import lint_imports_command as lint; lint(['--no-cache'])"
    done = subprocess.run([sys.executable, "-c", lint], cwd=tmp_path, capture_output=True)
    report = " ".join(done.stdout.decode().split())
    assert done.returncode == 1
    for name, _, imported in BREACHES:
        assert f"{name.partition('.')[0].replace('/', '.')} -> {imported}" in report
    assert "engines.stray" in report
    assert "No cycles are allowed in engines.branching" in report
