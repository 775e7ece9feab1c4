"""Policy: which search and heuristic run on a problem, and what is reported of it."""
