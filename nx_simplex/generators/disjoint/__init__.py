"""Graphs with an exact signature, as disjoint unions of small components."""
