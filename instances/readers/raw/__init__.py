"""From a file to bytes, text, cells or a tree, within the limits. Nothing here knows what a site is."""
