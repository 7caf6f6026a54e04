"""import-linter's contracts, on a graph that also has the cimports and the .pxd files.

pyproject.toml names the contracts, and `make lint` checks them.
"""

import re
from pathlib import Path

from importlinter.contracts.acyclic_siblings import AcyclicSiblingsContract
from importlinter.contracts.forbidden import ForbiddenContract
from importlinter.contracts.layers import LayersContract

# In a .pxd file, `from a cimport b` or `cimport a`. In a .py file, either as an import from
# `cython.cimports`, which import-linter takes for a third party.
STATEMENT = re.compile(
    r"^[ \t]*(?:from (?P<base>[\w.]+) )?c?import (?P<names>\([^)]*\)|.*)", re.MULTILINE
)


def imported_names(statement, package):
    """Dotted names, each of a module or of something in one."""
    listed = re.sub(r"#.*|\bas \w+", "", statement["names"])
    base = statement["base"] or ""
    if dots := len(base) - len(base.lstrip(".")):
        base = ".".join([*package[: len(package) + 1 - dots], base[dots:]])
    for name in re.findall(r"[\w.]+|\*", listed):
        yield f"{base.rstrip('.')}.{name}".lstrip(".").removeprefix("cython.cimports.")


def add_cimports(graph, packages):
    """A module and its .pxd file count as one."""
    modules = {
        path: ".".join(path.with_suffix("").parts).removesuffix(".__init__")
        for package in packages
        for pattern in ("*.py", "*.pxd")
        for path in Path(package).rglob(pattern)
    }
    known = set(modules.values())
    for module in known:
        graph.add_module(module)
    for path, importer in modules.items():
        text = path.read_text(encoding="utf-8")
        for statement in STATEMENT.finditer(text):
            if "cimport" not in statement[0]:
                continue
            names = imported_names(statement, path.parent.parts)
            targets = {name if name in known else name.rpartition(".")[0] for name in names}
            for imported in (targets & known) - {importer}:
                graph.add_import(
                    importer=importer,
                    imported=imported,
                    line_number=1 + text.count("\n", 0, statement.start()),
                    line_contents=statement[0],
                )


class WithCimports:
    def check(self, graph, verbose, **keywords):
        add_cimports(graph, self.session_options["root_packages"])
        return super().check(graph, verbose, **keywords)


class Layers(WithCimports, LayersContract):
    pass


class NoCircles(WithCimports, AcyclicSiblingsContract):
    pass


class Forbidden(WithCimports, ForbiddenContract):
    pass
