"""One module for each command of `mdrsp`."""
