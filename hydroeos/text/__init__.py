"""Text as people and other programs write it: its encodings, numbers with units, and tables of columns."""
