"""Compiles every module that imports `cython`. The rest of the metadata is in pyproject.toml.

PORTFOLIO_BUILD=checked turns on the engines' assertions and the address and undefined-behaviour
sanitizers.
"""

import hashlib
import os
import sys
from contextlib import chdir
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

from Cython.Build import cythonize
from Cython.Compiler import Errors
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext

sys.path.insert(0, str(Path(__file__).with_name("tools")))
from bundles import Tree

PACKAGES = ["engines", "portfolio"]
BUILD = os.environ.get("PORTFOLIO_BUILD", "release")
TREE, COPY = Tree(PACKAGES), Path("build/cython")
CORES = os.cpu_count() or 1
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=undefined"]
FLAGS = {
    "release": (["-O3", "-g0", "-fno-stack-protector"], []),
    "checked": (["-O1", "-g1", "-DPORTFOLIO_CHECKED", *SANITIZERS], SANITIZERS),
}
DIRECTIVES = {
    "language_level": 3,
    "auto_pickle": False,
    "binding": False,
    "boundscheck": False,
    "cdivision": True,
    "cpow": True,
    "infer_types": True,
    "initializedcheck": False,
    "wraparound": False,
    # C functions raise nothing unless they say so; their callers then need no exception check.
    "legacy_implicit_noexcept": True,
}
# Cython warns of that directive at every function, and can only silence all warnings at once.
# The checked build keeps them, and .ci/checked filters that one out.
if BUILD == "release":
    Errors.LEVEL = 3


def extensions() -> list[Extension]:
    if BUILD not in FLAGS:
        raise SystemExit(f"PORTFOLIO_BUILD must be one of {', '.join(FLAGS)}, not {BUILD!r}")
    compile_flags, link_flags = FLAGS[BUILD]
    compile_flags = [*compile_flags, "-Wno-sign-compare"]
    return [
        Extension(name, [str(source)], extra_compile_args=compile_flags, extra_link_args=link_flags)
        for name, source in TREE.sources.items()
    ]


def source_hash() -> str:
    """Tells builds apart, so that a study never takes the runs of two for those of one."""
    sources = [path for package in PACKAGES for path in Path(package).rglob("*")]
    sources = [path for path in sources if path.suffix in (".py", ".pxd")]
    digest = hashlib.sha256(BUILD.encode())
    for path in sorted([*sources, *Path("configs").glob("*.toml"), Path("setup.py")]):
        digest.update(path.as_posix().encode() + hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()[:12]


class TranslateAndBuild(build_ext):
    """Cython runs only here, so that an sdist or a look at the metadata need not wait for it."""

    def run(self) -> None:
        digest = source_hash()
        self._translate()
        # An editable install would drop this if it were among the options.
        self.parallel = CORES
        if self.inplace:
            # pip gives a new temporary folder each time, in which nothing would be up to date.
            self.build_lib = f"build/{BUILD}/lib.{sys.implementation.cache_tag}"
        super().run()
        outputs = [Path(self.get_ext_fullpath(one.name)) for one in self.extensions]
        root = Path(self.get_ext_fullpath("portfolio.model")).parents[1]
        (root / "portfolio/source-hash.txt").write_text(digest)
        # An extension that an earlier build has left would hide the source of that name.
        for package in PACKAGES:
            for stale in set((root / package).rglob(f"*{EXTENSION_SUFFIXES[0]}")) - set(outputs):
                stale.unlink()

    def _translate(self) -> None:
        TREE.write(COPY)
        with chdir(COPY):
            translated = cythonize(self.extensions, compiler_directives=DIRECTIVES, nthreads=CORES)
        sources = {extension.name: COPY / extension.sources[0] for extension in translated}
        for extension in self.extensions:
            extension.sources = [str(sources[extension.name])]
        # The largest go first, so that no core is left alone with one at the end.
        self.extensions.sort(key=lambda extension: -sources[extension.name].stat().st_size)


if __name__ == "__main__":
    setup(
        packages=[
            *find_packages(include=[f"{package}*" for package in PACKAGES]),
            "portfolio.configs",
        ],
        package_dir={"portfolio.configs": "configs"},
        package_data={
            "portfolio": ["py.typed"],
            "portfolio.configs": ["*.toml"],
            "portfolio.studies.analysis": ["page.html", "page.js"],
        },
        include_package_data=False,
        ext_modules=extensions(),
        cmdclass={"build_ext": TranslateAndBuild},
        options={"build": {"build_base": f"build/{BUILD}"}},
    )
