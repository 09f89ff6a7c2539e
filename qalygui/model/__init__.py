"""The mathematics: arrays in, arrays out. Age is the last axis; all axes before it broadcast."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Codes = NDArray[np.signedinteger[Any]]
"""Places in some list, such as that of the age bands."""

MAX_AGE = 120
AGES = MAX_AGE + 1
