"""Array types. Time runs down the first axis, and runs of an ensemble along the second."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
# One value a run, by parameter name.
Values = dict[str, Array]


def repeat(point: dict[str, float], count: int) -> Values:
    return {name: np.full(count, float(value)) for name, value in point.items()}


def run_count(values: Values) -> int:
    """With no free parameter there is still the one run."""
    return max(map(len, values.values()), default=1)
