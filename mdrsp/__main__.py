"""`python -m mdrsp`."""

from mdrsp.cli import main

if __name__ == "__main__":
    main()
