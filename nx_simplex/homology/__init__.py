"""Betti numbers from the ranks of boundary matrices: list, reduce sparsely, finish densely."""
