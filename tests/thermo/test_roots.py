import numpy as np

from hydroeos.thermo.roots import find_roots


def test_a_function_that_defeats_plain_newton_is_solved():
    shift = np.linspace(-20, 20, 41)
    roots = find_roots(
        lambda x, i: (np.arctan(x - shift[i]), 1 / (1 + (x - shift[i]) ** 2)),
        np.zeros(41),
        -50,
        50,
        undefined_above=True,
    )
    np.testing.assert_allclose(roots, shift, atol=1e-12)


def test_a_jump_across_zero_is_not_a_root():
    roots = find_roots(
        lambda x, i: (x + np.where(x > 0.3, 1, -1), np.ones_like(x)), np.zeros(1), -5, 5, undefined_above=True
    )
    assert np.isnan(roots).all()
