"""`python -m unsicher`."""

import sys

from unsicher.cli import main

if __name__ == "__main__":
    sys.exit(main())
