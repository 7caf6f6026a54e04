"""Local search. It finds models, and never answers UNSAT."""
