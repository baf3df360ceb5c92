"""Sets a graph against null models: any statistic in `null_test`, and `compare_signatures`.

For signatures, `ladder` says which null models each graph gets, `controls` draws and counts them
within the time limit, `effects` compares the values, and `comparison` holds them. `analysis` has
the numbers of a report.
"""
