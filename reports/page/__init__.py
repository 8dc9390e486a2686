"""index.html: one page that holds its own styles, script, figures and data."""
