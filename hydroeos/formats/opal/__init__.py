"""The two ASCII layouts of the OPAL 2005 equation of state (Rogers & Nayfonov 2002, ApJ 576, 1064)."""
