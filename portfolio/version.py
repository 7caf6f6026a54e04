"""Apart from the package's face, which lies above every module that needs it."""

from functools import cache

__version__ = "0.2.0.dev0"


@cache
def source_hash() -> str:
    """As `setup.py` took it, when this was built."""
    from pathlib import Path

    return Path(__file__).with_name("source-hash.txt").read_text()


def build() -> str:
    return f"{__version__}+{source_hash()}"
