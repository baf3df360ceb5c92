"""Compiled counting kernels. They see only integer arrays; the sources are in `_ext/`."""
