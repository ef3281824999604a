"""Pure hydrogen: Saha's law and the scaled low-temperature (SLT) expansion of Alastuey & Ballenegger (2012).

Equation numbers in this package are that paper's.
"""
