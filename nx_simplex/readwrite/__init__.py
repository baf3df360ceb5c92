"""Reading and writing graph files.

A reader in `_formats` turns bytes into a `Table` (named columns), a `Grid` (rows of text) or a
`Listing` (nodes and edges). `_infer` makes a `Listing` of the first two and adds node tables, and
`_assemble` makes the `SimplexGraph`.
"""

from nx_simplex.readwrite._read import read_graph
from nx_simplex.readwrite._write import write_graph

__all__ = ["read_graph", "write_graph"]
