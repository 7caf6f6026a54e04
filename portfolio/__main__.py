"""The `portfolio` command."""

import gc
import os
import sys
import time
from contextlib import suppress

from portfolio.installation import claim_engines


def main() -> None:
    started = time.monotonic()
    # Skip garbage collection during imports, and the teardown at exit. Together they would take a
    # fifth of a small solve's time.
    gc.disable()
    try:
        claim_engines()
    except ImportError as error:
        sys.exit(f"error: {error}")
    try:
        from portfolio.cli.main import run

        gc.freeze()
        gc.enable()
        status = run(started)
    except KeyboardInterrupt:
        status = 130
    for stream in filter(None, (sys.stdout, sys.stderr)):
        with suppress(OSError):
            stream.flush()
    os._exit(status)


if __name__ == "__main__":
    main()
