"""One module for each command of `mdrsp`, beside the helpers that only commands use."""

import sys

from flows.hidden_packages import hidden_package_fault

# Here, since the commands' own imports would run the file that is in the way.
if fault := hidden_package_fault():
    print(f"mdrsp: {fault}", file=sys.stderr)
    sys.exit(2)
