"""The tools that are built on solving: benchmarks, checks of plugins, training, and counting states."""
