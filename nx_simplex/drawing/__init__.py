"""Every figure, with matplotlib. A result's `plot` imports its module when it is called."""
