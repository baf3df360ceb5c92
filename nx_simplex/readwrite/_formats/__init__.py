"""From the bytes of a file to a table, a grid of cells or a list of edges, and back."""
