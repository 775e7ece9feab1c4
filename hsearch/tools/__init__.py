"""What works on top of solving: benchmarks, checks, training and counting states."""
