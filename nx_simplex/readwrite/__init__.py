"""Reading graphs from files and data frames, and writing them.

A reader in `_formats` turns bytes into a `Table` (named columns), a `Grid` (rows of text) or a
`Listing` (nodes and edges). `nx_simplex._tables` makes a `Listing` of the first two and adds node
tables, and `nx_simplex.graph` makes the `SimplexGraph`.
"""

from nx_simplex.readwrite._read import from_table, read_graph
from nx_simplex.readwrite._write import output_format, write_graph

__all__ = ["from_table", "output_format", "read_graph", "write_graph"]
