"""The Hebbian rewiring connectome of the paper."""

__all__: list[str] = []
