"""Array types. Time runs down the first axis, and runs of an ensemble along the second."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]
