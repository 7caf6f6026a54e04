"""From a conflict to a learned clause, for the search and for the simplifiers that learn."""
