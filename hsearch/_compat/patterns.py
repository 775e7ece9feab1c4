"""The released form of the pattern databases' `MoveStatistics`, whose fields have since been renamed."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Sample(NamedTuple):
    """What random walks observed of a domain's moves."""

    first_changed: NDArray[np.int64]
    dearest: float
    usual: float
    whole: bool
