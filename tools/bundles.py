"""Joins the compiled modules of a folder into one extension, which is that folder's package.

Cython writes about 7,000 lines of C around each extension, and calls between extensions through
pointers. A bundle pays for those lines once, and lets the C compiler inline across its modules.
In return, no two modules of a folder may give one top-level name to different things.
"""

import ast
import re
from collections.abc import Iterator
from graphlib import TopologicalSorter
from pathlib import Path

# A smaller folder would gain little, and its plain modules could no longer be imported alone.
LEAST_MODULES = 3
IMPORT = re.compile(
    r"^from (?P<prefix>cython\.cimports\.)?(?P<module>[\w.]+) (?P<verb>c?import) "
    r"(?P<names>\([^)]*\)|.*)",
    re.MULTILINE,
)
HEAD = """\
from __future__ import annotations
import sys

# Each module of the bundle can still be imported by its own name.
sys.modules.update(dict.fromkeys({modules}, sys.modules[__name__]))
"""


def name_of(path: Path) -> str:
    return ".".join(path.with_suffix("").parts)


def read(path: Path) -> str:
    return path.read_text(encoding="utf-8")


class Tree:
    """The compiled modules of some packages, and their .pxd files."""

    def __init__(self, packages: list[str]) -> None:
        paths = sorted(path for package in packages for path in Path(package).rglob("*.p*"))
        modules = [p for p in paths if p.suffix == ".py" and "\nimport cython\n" in read(p)]
        self._files = modules + [path for path in paths if path.suffix == ".pxd"]
        folders = [module.parent for module in modules]
        bundles = {f for f in folders if len(f.parts) > 1 and folders.count(f) >= LEAST_MODULES}
        self._bundle_of = {
            name_of(p): name_of(p.parent) for p in self._files if p.parent in bundles
        }
        self._bundles = sorted(bundles)
        self.sources = {
            f"{name_of(folder)}.__init__": folder / "__init__.pyx" for folder in bundles
        }
        """What Cython is to translate, by the name of its extension, within the written copy."""
        self.sources |= {name_of(path): path for path in modules if path.parent not in bundles}

    def write(self, root: Path) -> None:
        """Makes the copy that Cython reads. A file that has not changed keeps its time."""
        texts = {folder / "__init__.py": "" for path in self._files for folder in path.parents[:-1]}
        texts |= {path: self.redirected(path) for path in self._files}
        for folder in self._bundles:
            modules, headers = self._in_order(folder, ".py"), self._in_order(folder, ".pxd")
            _refuse_clashes(modules)
            head = HEAD.format(modules=list(map(name_of, modules)))
            texts[folder / "__init__.pyx"] = head + _including(modules)
            texts[folder / "__init__.pxd"] = _including(headers)
        for path in root.rglob("*.p[xy]*"):
            if path.relative_to(root) not in texts:
                path.unlink()
        for path, text in texts.items():
            (root / path).parent.mkdir(parents=True, exist_ok=True)
            if not (root / path).exists() or read(root / path) != text:
                (root / path).write_text(text, encoding="utf-8")

    def redirected(self, path: Path) -> str:
        """Imports from bundles instead of their modules. Lines keep their numbers, for errors."""
        own = self._bundle_of.get(name_of(path))

        def redirect(statement: re.Match[str]) -> str:
            module = statement["module"]
            bundle = self._bundle_of.get(module)
            if own and (bundle == own or module == "__future__"):
                return "\n" * statement[0].count("\n")
            return statement[0].replace(module, bundle or module, 1)

        return IMPORT.sub(redirect, read(path))

    def _in_order(self, folder: Path, suffix: str) -> list[Path]:
        """Puts each file after those that it imports."""
        files = {name_of(p): p for p in self._files if p.parent == folder and p.suffix == suffix}
        imports = {
            name: [one["module"] for one in IMPORT.finditer(read(path)) if one["module"] != name]
            for name, path in files.items()
        }
        return [files[name] for name in TopologicalSorter(imports).static_order() if name in files]


def _including(paths: list[Path]) -> str:
    return "".join(f'include "{path.name}"\n' for path in paths)


def _refuse_clashes(modules: list[Path]) -> None:
    """Cython would let the later of two Python names replace the earlier, without a word."""
    origins: dict[str, str] = {}
    for path in modules:
        for name, origin in _top_level_names(path):
            if origins.setdefault(name, origin) != origin:
                raise SystemExit(
                    f"{path}: {name} from {origin} clashes with {name} from {origins[name]}, "
                    "since the folder is compiled as one; rename one of them"
                )


def _top_level_names(path: Path) -> Iterator[tuple[str, str]]:
    """Yields each with the module that defines it."""
    for node in ast.parse(read(path), path).body:
        if isinstance(node, ast.ImportFrom):
            origin = str(node.module).removeprefix("cython.cimports.")
            yield from ((alias.name, origin) for alias in node.names)
        elif isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name, name_of(path)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            names = (one for one in ast.walk(node) if isinstance(one, ast.Name))
            yield from ((one.id, name_of(path)) for one in names if isinstance(one.ctx, ast.Store))
