"""`python -m convlab` is the `convlab` command."""

import sys

from convlab.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
