"""`python -m thermolib` is the `thermolib` command."""

import sys

from thermolib.cli import main

if __name__ == "__main__":
    sys.exit(main())
