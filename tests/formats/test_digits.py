import numpy as np
import pytest

from hydroeos.formats import digits


def strings(text):
    return [bytes(row).decode() for row in text]


def test_scientific_equals_python():
    generator = np.random.default_rng(0)
    values = generator.choice([-1, 1], 5000) * 10 ** generator.uniform(-98, 98, 5000)
    values = np.append(values, [0, 1, 10, 1e22, 1e-5, 9.9999999e5, -9.9999996e-11])
    assert strings(digits.scientific(values, 14, 6)) == [f"{value:14.6E}" for value in values]
    read = np.array(strings(digits.scientific(values, 22, 14)), float)
    np.testing.assert_allclose(read, values, rtol=7e-15)


def test_fixed_equals_python():
    values = np.append(np.random.default_rng(1).uniform(-99, 999, 5000), [0, 0.5, -0.5, 9.9999999, 100, -10])
    assert strings(digits.fixed(values, 10, 6)) == [f"{value:10.6f}" for value in values]
    assert strings(digits.fixed(np.array([0.0, 7, 255]), 6, 0)) == ["     0", "     7", "   255"]


@pytest.mark.parametrize("value", [1e-120, -1e-120, -1e300, 5e-324, 9.99999999e99, 12345.678, -100.5, -np.inf, np.nan])
def test_awkward_values_keep_the_width_and_the_value(value):
    (text,) = strings(digits.scientific(np.array([value]), 13, 6))
    assert len(text) == 13 and float(text) == pytest.approx(value, rel=1e-5, abs=0, nan_ok=True)
    (text,) = strings(digits.fixed(np.array([value]), 10, 6))
    assert len(text) == 10 and float(text) == pytest.approx(value, rel=1e-4, abs=1e-6, nan_ok=True)
