"""`python -m nx_simplex`."""

import sys

from nx_simplex.cli import main

if __name__ == "__main__":
    sys.exit(main())
