import numpy as np

from hydroeos.thermo.jet import Jet
from hydroeos.thermo.tabulated import Tabulated


def test_values_and_derivatives_of_a_known_function():
    table = Tabulated(lambda x: np.array([np.sin(x), np.exp(x)]), -2, 3)
    x = np.random.default_rng(0).uniform(-2, 3, 500)
    jet = table(Jet.variable(x, 0))
    np.testing.assert_allclose(jet.value, [np.sin(x), np.exp(x)], atol=1e-13, rtol=0)
    np.testing.assert_allclose(jet.d(0), [np.cos(x), np.exp(x)], atol=1e-10, rtol=0)
    np.testing.assert_allclose(jet.d(0, 0), [-np.sin(x), np.exp(x)], atol=1e-8, rtol=0)


def test_nothing_is_extrapolated():
    assert np.isnan(Tabulated(np.sin, 0, 1).value(np.array([-0.1, 1.5, np.nan]))).all()
