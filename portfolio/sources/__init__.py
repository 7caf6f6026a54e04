"""From whatever a caller passes, a path or a Python object, to a formula."""
