"""The arguments of a call from Python: the pair that fixes a state, the composition, and their units and labels."""
