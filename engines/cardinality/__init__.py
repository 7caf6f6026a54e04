"""Refutes by counting, where resolution needs exponentially many steps."""
