"""The free energy of dense matter. docs/models/dense.md says what is fitted to what."""
