import numpy as np
import pytest
from scipy import special as scipy

from hydroeos.physics import special


def test_against_scipy():
    z = 1j * np.geomspace(0.01, 30, 50)
    expected = scipy.psi(1 + z) - np.log(z) - 1 / (2 * z) + 1 / (12 * z**2)
    np.testing.assert_allclose(special.digamma_remainder(z), expected, rtol=1e-13, atol=3e-15)
    x = np.linspace(0, 300, 1000)
    np.testing.assert_allclose(special.erfcx(x), scipy.erfcx(x), rtol=1e-13)
    assert [special.zeta_tail(s, 41) for s in (2, 4)] == pytest.approx(scipy.zeta([2, 4], 41), rel=2e-10, abs=0)
