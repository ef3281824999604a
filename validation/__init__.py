"""Comparisons with other people's results: the figures in docs/validation.md. The tests hold them to limits."""
