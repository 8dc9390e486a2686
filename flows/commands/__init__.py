"""One module for each command of `mdrsp`, beside the helpers that only commands use."""
