"""Pythons, kernels and containers that lack something. Each lack is made in `sitecustomize`."""

import json
import lzma
import os
import subprocess
import sys

import pytest
from formulas import ONE_MODEL, pigeonhole, write_dimacs
from running import PATIENCE, portfolio_command

from portfolio.system import descriptors, machine, memory
from portfolio.system.cgroups import cgroup_quota, cgroup_rooms

PRELUDE = """
import errno, os, sys
def refuse(*arguments, **keywords):
    raise OSError(errno.ENOSYS, 'Function not implemented')
"""
NO_SEMAPHORES = """
import _multiprocessing
class SemLock(_multiprocessing.SemLock):
    __new__ = refuse
_multiprocessing.SemLock = SemLock
"""
NO_MEMORY_FILES = """
from portfolio.system import descriptors
descriptors.create_memory_file = lambda: -1
"""
LACKS = {
    "conda": "del os.memfd_create, os.sched_getaffinity, os.pidfd_open, os.O_TMPFILE",
    "no-ctypes": "sys.modules['ctypes'] = None",
    "old-kernel": "os.sched_getaffinity = os.pidfd_open = refuse\n" + NO_MEMORY_FILES,
    "no-close-range": "os.closerange = lambda low, high: os._exit(99)",
    "no-dev-shm": NO_SEMAPHORES,
    "no-sem-open": "sys.modules['multiprocessing.synchronize'] = None",
}


def lacking(folder, code):
    (folder / "sitecustomize.py").write_text(PRELUDE + code)
    return {
        **os.environ,
        "PYTHONPATH": os.pathsep.join([str(folder), *os.environ.get("PYTHONPATH", "").split()]),
    }


@pytest.mark.parametrize("lack", LACKS)
def test_a_race_goes_on_without(tmp_path, lack):
    environment, path = lacking(tmp_path, LACKS[lack]), write_dimacs(tmp_path, pigeonhole(4))
    # Taking turns, `kissat` runs as an outside program.
    done = portfolio_command(path, "-v", "-j1", "-cwalksat", "-ckissat", "--json", env=environment)
    assert json.loads(done.stdout)["winner"] == "kissat"
    assert "walksat (seed 0): started" in done.stderr
    assert all(" INFO " in line for line in done.stderr.splitlines())
    environment["PORTFOLIO_START_METHOD"] = "spawn"
    done = portfolio_command(path, tmp_path / "proof", env=environment)
    assert (done.returncode, done.stderr) == (20, "")


def test_a_callers_logging_needs_no_semaphores(tmp_path):
    code = "import logging, portfolio; logging.basicConfig(level='INFO')\n"
    code += "print(portfolio.solve([[1]], jobs=1, configs='jw').model)"
    done = python("-c", code, env=lacking(tmp_path, NO_SEMAPHORES))
    assert done.stdout == "[1]\n"
    assert "jw (seed 0): SAT" in done.stderr
    assert all(line.startswith("INFO:portfolio:") for line in done.stderr.splitlines())


def test_a_python_without_sqlite(tmp_path):
    environment = lacking(tmp_path, "sys.modules['_sqlite3'] = None")
    done = portfolio_command("-", "--db", tmp_path / "runs.db", input="", env=environment)
    assert (done.returncode, done.stderr) == (1, "error: this Python lacks the module _sqlite3\n")


def test_a_python_without_an_unpacker(tmp_path):
    environment = lacking(tmp_path, "sys.modules['_lzma'] = None")
    (tmp_path / "formula.xz").write_bytes(lzma.compress(b"p cnf 0 0\n"))
    done = portfolio_command(tmp_path / "formula.xz", env=environment)
    assert (done.returncode, done.stderr) == (1, "error: this Python lacks the module _lzma\n")


def python(*arguments, **keywords):
    command = [sys.executable, *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, **keywords)


def test_a_daemon_with_its_standard_descriptors_closed(tmp_path, start_method):
    code = "import os, portfolio; os.closerange(0, 3)\n"
    code += "portfolio.solve([[1, 2], [1, -2], [-1, 2], [-1, -2]], configs='jw', proof='proof')"
    assert python("-c", code, cwd=tmp_path).returncode == 0
    assert (tmp_path / "proof").read_bytes().endswith(b"a\0")


def test_affinity_without_the_call(monkeypatch):
    before = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(before)})
    monkeypatch.delattr(os, "sched_getaffinity")
    try:
        assert machine.usable_cores() == 1
    finally:
        os.sched_setaffinity(0, before)


@pytest.mark.parametrize("folders", [descriptors.DESCRIPTOR_FOLDERS, ()])
def test_descriptors_are_closed_with_or_without_a_listing(folders):
    code = f"""
import os
from portfolio.system import descriptors
descriptors.DESCRIPTOR_FOLDERS = {folders}
os.dup2(1, 5), os.dup2(1, 6), os.dup2(1, 900)
descriptors.close_descriptors_from(6)
print([n for n in (1, 5, 6, 900) if os.path.exists(f'/dev/fd/{{n}}')])"""
    assert python("-c", code).stdout == "[1, 5]\n"


def lay_out(folder, membership, files):
    for name, content in {**files, "membership": membership}.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(content.replace("TOP", str(folder)) + "\n")
    return folder / "membership", folder


def version_1_quota(folder, quota):
    return {f"{folder}/cpu.cfs_quota_us": str(quota), f"{folder}/cpu.cfs_period_us": "100"}


@pytest.mark.parametrize(
    ("membership", "files", "quota"),
    [
        ("0::/a/b", {"a/b/cpu.max": "max 100000", "a/cpu.max": "150000 100000"}, 1.5),
        ("0::/", {"cpu.max": "max 100000"}, None),
        ("3:cpu:/job", version_1_quota("cpu", 300), 3),
        ("3:cpu:/", version_1_quota("cpu", -1), None),
        ("3:cpuacct,cpu:/job", version_1_quota("cpu,cpuacct/job", 200), 2),
        ("3:cpuset:/job", version_1_quota("cpuset/job", 200), None),
        (
            "3:cpuacct,cpu:/docker/abc/step",
            {
                "mountinfo": r"9 1 0:3 /docker/abc TOP/odd\040place rw - cgroup x rw,cpu,cpuacct",
                **version_1_quota("odd place/step", 400),
            },
            4,
        ),
        ("0::/a", {"mountinfo": "9 1 0:3 / TOP/u rw - cgroup2 x rw", "u/a/cpu.max": "5 1"}, 5),
    ],
)
def test_cgroup_quota(tmp_path, membership, files, quota):
    assert cgroup_quota(*lay_out(tmp_path, membership, files)) == quota


@pytest.mark.parametrize(
    ("membership", "files", "rooms"),
    [
        ("0::/a", {"a/memory.max": "max", "a/memory.high": "max", "a/memory.current": "5"}, []),
        ("0::/a", {"a/memory.max": "max", "a/memory.high": "70", "a/memory.current": "5"}, [65]),
        ("0::/a", {"a/memory.max": "50", "a/memory.high": "70", "a/memory.current": "5"}, [45]),
        (
            "0::/a/b",
            {
                "a/b/memory.max": "900",
                "a/b/memory.current": "100",
                "a/memory.max": "1000",
                "a/memory.current": "700",
                "a/memory.stat": "anon 500\ninactive_file 150\nactive_file 50",
            },
            [800, 500],
        ),
        (
            "4:memory:/job",
            {"memory/memory.limit_in_bytes": "64", "memory/memory.usage_in_bytes": "70"},
            [0],
        ),
        (
            "4:memory,blkio:/hidden/job",
            {
                "blkio,memory/memory.limit_in_bytes": str(2**63 - 4096),
                "blkio,memory/memory.usage_in_bytes": "10",
                "blkio,memory/memory.stat": "hierarchical_memory_limit 90",
            },
            [80],
        ),
    ],
)
def test_room_in_a_cgroup(tmp_path, membership, files, rooms):
    assert cgroup_rooms(*lay_out(tmp_path, membership, files)) == rooms


def test_a_cgroup_with_no_room_still_gets_a_small_limit(monkeypatch):
    monkeypatch.setattr(memory, "cgroup_rooms", lambda membership, mount: [0])
    assert memory.usable_memory() == 64 << 20


@pytest.mark.parametrize("name", ["engines.py", "engines/__init__.py"])
@pytest.mark.parametrize("imported", [True, False])
def test_a_users_own_engines_module_is_named(tmp_path, name, imported):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("print('ran')")
    code = "import engines\n" * imported + "import portfolio\nportfolio.solve([[1]])"
    (tmp_path / "script.py").write_text(code)
    done = python(tmp_path / "script.py")
    assert done.stdout == "ran\n" * imported
    assert done.stderr.splitlines()[-1].startswith(f"ImportError: {tmp_path / name} hides")


def test_the_command_and_its_workers_pass_over_a_users_engines_module(tmp_path, start_method):
    (tmp_path / "engines.py").write_text("raise SystemExit('ran')")
    done = python("-m", "portfolio", write_dimacs(tmp_path, ONE_MODEL), cwd=tmp_path)
    assert (done.returncode, done.stderr) == (10, "")


def test_a_users_plain_folder_of_that_name_is_no_clash(tmp_path):
    (tmp_path / "engines").mkdir()
    (tmp_path / "script.py").write_text("import portfolio\nprint(portfolio.solve([[1]]).model)")
    assert python(tmp_path / "script.py").stdout == "[1]\n"
