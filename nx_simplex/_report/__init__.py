"""The analysis of one graph, as a self-contained page."""
