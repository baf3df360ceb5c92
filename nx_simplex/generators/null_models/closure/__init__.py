"""Independent samples by closure.

A `run` leads one shuffle to the targets. `draw` makes k of them within the time limit, and `cost`
predicts whether they fit.
"""
