"""Graphs with a chosen signature, and null models."""

__all__: list[str] = []
