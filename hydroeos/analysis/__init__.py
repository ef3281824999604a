"""What the commands compute from tables, tracks and models: compare, convert, check, profile, phases and plot."""
