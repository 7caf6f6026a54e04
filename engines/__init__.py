"""Portfolio's solving engines. Internal: the public API is `portfolio.__all__`."""

from importlib.machinery import ExtensionFileLoader, PathFinder


def _require_compiled() -> None:
    spec = PathFinder.find_spec(f"{__name__}.contract", __path__)
    if spec is None or not isinstance(spec.loader, ExtensionFileLoader):
        raise ImportError(
            f"the engines in {__path__[0]} are not built for this Python. If that is a source "
            "checkout, it hides any installed copy: run from another folder, or build it in "
            "place with `make install`.",
            name=__name__,
        )


_require_compiled()
