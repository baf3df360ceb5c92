"""Graphs with a chosen signature, and null models."""
