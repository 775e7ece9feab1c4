"""The mechanism of one run of one search: its slices, limits, memory, bounds and checkpoint."""
