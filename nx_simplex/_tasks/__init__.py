"""Work cut into tasks, which can run on a cluster and be saved as they finish."""
