"""Null models, and random graphs with a chosen signature.

Work goes one way: the `call` or `random_signature`; a `Problem`, from the `observed` graph and its
`classes`; samples, drawn `direct`ly or by a method with a folder of its own, and kept in a `store`;
their `recount` and `measures`; and the `checks` that make the `diagnostics` of those and of the
method's `summary`. Both methods take their steps in the chain of `kernels`.
"""
