"""The built-in searches, each written once for every domain and heuristic."""
