"""Uniform samples from Markov chains.

`sampler` starts chains (`search`) and runs them in `segments`; `phases` adapts their `tuning` and
stops them by their `convergence`. `draw` sums up what they did.
"""
