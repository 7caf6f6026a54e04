"""The calls of Linux's C library that Python lacks. On another system they do nothing."""

import cython
from cython.cimports.portfolio.system.c_library import memfd_create, prctl, set_thresholds


def set_process_option(option: cython.int, value: cython.int) -> None:
    prctl(option, value)


def create_memory_file() -> int:
    """Returns the descriptor of a new file in memory, or -1."""
    return memfd_create()


def give_back_freed_arrays() -> None:
    """Stops glibc from keeping freed arrays of up to 32 MB, adding a fifth to a worker's peak."""
    set_thresholds(4 << 20, 8 << 20)
