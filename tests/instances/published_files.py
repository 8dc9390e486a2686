"""Invented sites, in the shapes of files that people publish."""

from pathlib import Path

FOLDER = Path(__file__).parent / "published"
