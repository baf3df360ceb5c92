import numpy as np
from numpy.typing import NDArray

from nx_simplex._ext.graph.ranked import RankedGraph

def by_neighbourhood(graph: RankedGraph, seeds: NDArray[np.int32]) -> NDArray[np.int32]: ...
