"""The three kinds of plugin, and the kernels that domains and heuristics supply."""
