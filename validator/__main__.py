"""`python -m validator`, for where the `rfcheck` script is not on the PATH."""

import sys

from validator.cli import main

if __name__ == "__main__":
    sys.exit(main())
