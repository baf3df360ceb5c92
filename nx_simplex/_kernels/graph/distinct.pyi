from typing import Any

import numpy as np
from numpy.typing import NDArray

class Numbering:
    def buffers(self) -> tuple[bytes, bytes]: ...
    def codes(self, cells: Any) -> NDArray[np.int32]: ...
