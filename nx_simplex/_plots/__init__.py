"""Draws results that are given. It counts nothing, so `Signature.plot` can use it."""
