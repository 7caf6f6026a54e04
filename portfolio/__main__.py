"""The `portfolio` command."""

import sys
import time


def main() -> None:
    started = time.monotonic()
    try:
        import engines  # noqa: F401
    except ImportError as error:
        sys.exit(f"error: {error}")
    try:
        from portfolio.cli.main import run

        sys.exit(run(started))
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
