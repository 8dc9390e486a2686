"""The tables. Each is described once, and written as Markdown, LaTeX, CSV and HTML."""
