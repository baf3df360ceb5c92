"""Sets a graph against null models: any statistic in `null_test`, and its whole `signatures`.

For signatures, `ladder` says which null models each graph gets, `controls` draws and counts them
within the time limit, `effects` compares the values, and `result` and `plot` show them.
"""
