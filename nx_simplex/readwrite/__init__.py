"""Reading and writing graph files."""

__all__: list[str] = []
