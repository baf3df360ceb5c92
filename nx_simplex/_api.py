"""The public names, which `nx_simplex` hands out on first use: all that is imported here."""

# ruff: noqa: F401, F403  (each starred module lists its public names in `__all__`)
import nx_simplex.datasets as datasets
import nx_simplex.drawing as drawing
import nx_simplex.generators as generators
from nx_simplex.algorithms import *
from nx_simplex.drawing import *
from nx_simplex.exceptions import *
from nx_simplex.generators import *
from nx_simplex.graph import SimplexGraph as SimplexGraph
from nx_simplex.interop import *
from nx_simplex.readwrite import *
from nx_simplex.signature import Signature as Signature
