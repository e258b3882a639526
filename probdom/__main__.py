"""``python -m probdom`` is the command ``probdom``."""

import sys

from probdom.cli import main

if __name__ == "__main__":
    sys.exit(main())
