"""Find the tables in a grid of text, with their headings and data rows."""
