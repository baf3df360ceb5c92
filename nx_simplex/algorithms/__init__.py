"""Counts and analyses, each with its plain Python reference."""
