import sys

from p2asp.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
