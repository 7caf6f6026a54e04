"""The version. It is not in `__init__`, which lies above every module that needs it."""

from functools import cache

__version__ = "0.2.0.dev0"


@cache
def source_hash() -> str:
    """Returns the hash of the source, as `setup.py` computed it for this build."""
    from pathlib import Path

    return Path(__file__).with_name("source-hash.txt").read_text()


def build() -> str:
    return f"{__version__}+{source_hash()}"
