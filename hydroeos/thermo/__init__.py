"""Thermodynamics that holds for any model: differentiation, F to state, flags and their reasons, root finding."""

import time

IMPORTED = time.time()
"""The cache of tapes tells by it whether a source file has changed under this process."""
