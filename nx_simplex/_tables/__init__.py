"""Tables of edges and nodes, from a file or from memory, before they are a graph.

A `Table` has named columns and a `Grid` rows of text. `infer` makes a `Listing` of either.
"""
