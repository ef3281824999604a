import pytest
from scipy import constants as codata

from hydroeos.physics import constants


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (constants.AMU, 1e3 * codata.m_u),
        (constants.HYDROGEN_MASS, 1e3 * (codata.m_p + codata.m_e)),
        (constants.CHARGE_SQUARED, 1e9 * codata.e**2 / (4 * codata.pi * codata.epsilon_0)),
        (constants.RADIATION_CONSTANT, 40 * codata.sigma / codata.c),
        (constants.RYDBERG_KELVIN, codata.Rydberg * codata.h * codata.c / codata.k),
    ],
)
def test_constants_agree_with_codata(ours, theirs):
    assert ours / theirs == pytest.approx(1, abs=1e-8)
