"""Thermodynamics that holds for any model: differentiation, F to state, inversions, flags."""
