"""The command line: a thin layer on `portfolio.api`."""
