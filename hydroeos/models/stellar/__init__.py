"""Mixtures of hydrogen, helium and metals, from cold molecular gas to degenerate plasma."""
