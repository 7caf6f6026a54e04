"""The copy of the source that Cython reads, in which each folder is one extension."""

import os
from pathlib import Path

import pytest
from bundles import Tree

MODULE = '"""A module."""\n\nimport cython\n'


@pytest.fixture
def package(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {
        "top/big/a.py": MODULE + "from cython.cimports.top.big.b import (\n    f,\n)\nx = f()\n",
        "top/big/b.py": MODULE + "def f(): pass\n",
        "top/big/c.py": MODULE,
        "top/big/plain.py": "",
        "top/small/d.py": MODULE + "from cython.cimports.top.big.b import f\n",
    }
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)
    Tree(["top"]).write(Path("copy"))


def test_imports_lead_to_the_bundle_and_lines_keep_their_numbers(package):
    assert set(Tree(["top"]).sources) == {"top.big.__init__", "top.small.d"}
    assert Path("copy/top/small/d.py").read_text().endswith("cimports.top.big import f\n")
    assert Path("copy/top/big/a.py").read_text() == MODULE + "\n\n\nx = f()\n"
    included = Path("copy/top/big/__init__.pyx").read_text()
    assert included.index('include "b.py"') < included.index('include "a.py"')
    assert "plain" not in included


def test_an_edit_renews_only_its_own_copy(package):
    copies = list(Path("copy").rglob("*.p*"))
    for copy in copies:
        os.utime(copy, (0, 0))
    Path("top/big/c.py").write_text(MODULE + "y = 1\n")
    Tree(["top"]).write(Path("copy"))
    assert [copy.name for copy in copies if copy.stat().st_mtime] == ["c.py"]


@pytest.mark.parametrize("line", ["x = 2", "x: int = 2", "def x(): pass", "from math import f"])
def test_two_things_of_one_name_are_refused(package, line):
    Path("top/big/c.py").write_text(f"{MODULE}{line}\n")
    with pytest.raises(SystemExit, match=r"[xf] from .* clashes with"):
        Tree(["top"]).write(Path("copy"))
