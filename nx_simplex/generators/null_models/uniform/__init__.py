"""Uniform samples from Markov chains.

`sampler` runs chains in `segments`; `phases` adapts their `tuning` and
stops them by their `convergence`. `draw` sums up what they did. `start` is a short chain that
only shuffles.
"""
