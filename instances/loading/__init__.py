"""From a source and its options to an instance."""
