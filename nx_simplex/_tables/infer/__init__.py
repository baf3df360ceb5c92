"""Decides which cells of a table are the header, the ids and the weights. It opens no file."""
