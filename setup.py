"""Compiles every module that imports `cython`. The rest of the metadata is in pyproject.toml.

PORTFOLIO_BUILD=checked turns on the engines' assertions and the address and undefined-behaviour
sanitizers. PORTFOLIO_BUILD=quick does not optimise.
"""

import hashlib
import os
import re
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext

PACKAGES = ["engines", "portfolio"]
BUILD = os.environ.get("PORTFOLIO_BUILD", "release")
CORES = os.cpu_count() or 1
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=undefined"]
FLAGS = {
    "release": (["-O3", "-g0", "-fno-stack-protector"], []),
    "quick": (["-O0", "-g0"], []),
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


def extensions() -> list[Extension]:
    if BUILD not in FLAGS:
        raise SystemExit(f"PORTFOLIO_BUILD must be one of {', '.join(FLAGS)}, not {BUILD!r}")
    compile_flags, link_flags = FLAGS[BUILD]
    return [
        Extension(
            ".".join(source.with_suffix("").parts),
            [str(source)],
            extra_compile_args=[*compile_flags, "-Wno-sign-compare"],
            extra_link_args=link_flags,
        )
        for package in PACKAGES
        for source in sorted(Path(package).rglob("*.py"))
        if re.search(r"^import cython$", source.read_text(encoding="utf-8"), re.MULTILINE)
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
        translated = cythonize(
            self.extensions, build_dir="build/c", compiler_directives=DIRECTIVES, nthreads=CORES
        )
        sources = {extension.name: extension.sources for extension in translated}
        for extension in self.extensions:
            extension.sources = sources[extension.name]
        super().run()
        package = Path(self.get_ext_fullpath("portfolio.model")).parent
        (package / "source-hash.txt").write_text(digest)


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
        options={"build_ext": {"parallel": CORES}, "build": {"build_base": f"build/{BUILD}"}},
    )
