"""Mixtures freeze at their own coupling."""

import numpy as np
import pytest

import hydroeos
from hydroeos.physics.constants import GAS_CONSTANT
from validation import metals, reference

pytestmark = pytest.mark.xdist_group("stellar")  # one process records each tape
HALVES = {"c12": 0.5, "o16": 0.5}


@pytest.mark.parametrize(
    ("composition", "temperature"),
    [
        (HALVES, 3.017e6),
        ({"c12": 0.49, "o16": 0.49, "ne22": 0.02}, 2.999e6),
        ({"c12": 0.4995, "o16": 0.4995, "fe56": 0.001}, 3.019e6),
        ({"c12": 0.495, "o16": 0.495, "fe56": 0.01}, 3.037e6),
        ({"c12": 0.495, "o16": 0.495, "he4": 0.01}, 2.858e6),
        ({"c12": 0.45, "o16": 0.45, "he4": 0.1}, 1.890e6),
        ({"o16": 0.6, "ne20": 0.4}, 4.867e6),
    ],
)
def test_the_melting_temperature_follows_ogatas_rule(composition, temperature):
    """At 3e6 g/cm3, from a separate program. The first is at a coupling of 216."""
    assert metals.melting_temperature(composition) == pytest.approx(temperature, rel=3e-3)


def test_carbon_and_oxygen_give_off_their_latent_heat_where_they_freeze():
    temperature = 3.017e6 * np.exp(np.linspace(-0.06, 0.06, 121))
    state = hydroeos.evaluate(density=3e6, temperature=temperature, model="stellar", composition=HALVES)
    jump = state.entropy[-1] - state.entropy[0] - 0.12 * state.cv[[0, -1]].mean()
    assert jump / (GAS_CONSTANT * (0.5 / 12 + 0.5 / 15.9949)) == pytest.approx(0.69, abs=0.02)
    assert state.cv.argmax() in (59, 60, 61) and state.valid.all()


@pytest.mark.reference
@pytest.mark.parametrize(("binary", "limits"), [("C/O", (0.021, 0.036, 0.036)), ("O/Ne", (0.008, 0.023, 0.023))])
def test_distance_from_the_phase_diagrams_of_blouin_and_daligault(binary, limits):
    assert (reference.percentiles(metals.against_liquidus(binary)) <= limits).all()
