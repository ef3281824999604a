"""Thermal plasmas in the chemical picture, after Capitelli et al. (2009) and Vorob'ev & Yungman."""
