"""Conversion to and from graph-tool."""

__all__: list[str] = []
