"""The public algorithms, each with its plain Python reference."""

__all__: list[str] = []
