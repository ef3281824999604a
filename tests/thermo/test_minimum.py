import numpy as np
import pytest
from scipy.optimize import rosen, rosen_der, rosen_hess

from hydroeos.thermo.minimum import minimise


def test_a_curved_valley_is_followed_from_any_side():
    def objective(x, _):
        return rosen(x), np.transpose([rosen_der(p) for p in x.T]), np.transpose([rosen_hess(p) for p in x.T])

    start = np.random.default_rng(0).uniform(-2, 2, (2, 30))
    x, _, converged = minimise(objective, start, np.zeros(30), 100)
    assert converged.all() and x == pytest.approx(1, abs=1e-7)
