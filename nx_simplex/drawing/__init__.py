"""Plots, with matplotlib."""

__all__: list[str] = []
