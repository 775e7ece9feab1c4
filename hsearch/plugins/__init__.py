"""The base class of domains, heuristics and searches, and the registry that finds one by its name."""
