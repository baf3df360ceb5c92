"""The public algorithms, each with its plain Python reference."""
