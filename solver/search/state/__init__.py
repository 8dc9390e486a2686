"""A search as data, from which a later solve or another process goes on."""
