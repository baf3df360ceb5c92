"""Keeps names as text in the CSV files that spreadsheets open."""

from nx_simplex._tables.infer.labels import escaped


def text_cell(name: str) -> str:
    """`name` as a cell that no spreadsheet runs, splits or turns into another number."""
    name = escaped(name)
    # Spreadsheets in some countries split at semicolons, which would start a new cell.
    needs_quotes = any(mark in name for mark in ',;|\t\n"')
    return '"' + name.replace('"', '""') + '"' if needs_quotes else name
