"""Exact counting: choosing a method, and running its work units."""
