"""Threads, deadlines, progress, Dask and checkpoints. Nothing here knows of graphs."""
