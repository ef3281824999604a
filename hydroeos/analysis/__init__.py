"""Working with finished tables and tracks: compare, convert, check, profile and plot."""
