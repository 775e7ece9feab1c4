"""The type of the tally that `run.advance` passes, for a search that makes tallies of its own."""

import numpy as np

TALLY = np.dtype([(name, np.int64) for name in ("expanded", "generated", "stored", "pause")])
