"""The C model with the options that MESA needs. Helium alone compiles in seconds."""

import re
from pathlib import Path

import numpy as np
import pytest

import hydroeos
from hydroeos.cli import main
from hydroeos.library.sources import delivered
from hydroeos.physics.constants import GAS_CONSTANT
from hydroeos.physics.nuclides import nuclide
from tests.library.model.support import STRICT, ask, build_driver
from tests.library.table.support import run

OPTIONS = {"radiation": True, "energy_zero": "ground"}


def test_the_energy_counts_from_the_ground_state_and_the_hook_is_told_so(tmp_path):
    settings = [f"--set={key}={value}" for key, value in OPTIONS.items()]
    main(["library", str(tmp_path), "--model=stellar", "--elements=He", *settings], standalone_mode=False)
    run("gcc", "-O0", *STRICT, "-c", "heos_model.c", folder=tmp_path)
    driver = build_driver(tmp_path, "gcc", "-O0", *STRICT, model="heos_model.o")

    density, temperature = np.array([1e-6, 1, 1e4]), np.array([300, 1e5, 1e8])
    energy = ask(driver, "full", density, temperature, {"He": 1})["internal_energy"][0]
    state = hydroeos.evaluate(density=density, temperature=temperature, model="stellar", X=0, Z=0, **OPTIONS)
    np.testing.assert_allclose(energy, state.internal_energy, rtol=1e-9)
    np.testing.assert_allclose(energy[0], 1.5 * 8.314463e7 * 300 / 4.002602, rtol=1e-4)

    (tmp_path / "about.c").write_text(
        '#include "heos_model.h"\n'
        "int main(void) { return !(heos_model_describe()->ground_energy_zero && heos_model_describe()->radiation); }\n"
    )
    run("gcc", "about.c", "heos_model.o", "heos.c", "-lm", "-o", "about", folder=tmp_path)
    run(tmp_path / "about", folder=tmp_path)


@pytest.mark.parametrize(("isotope", "protons"), [("c12", 6), ("sr88", 38)])
def test_the_hook_takes_out_just_the_energy_between_the_two_zeros(isotope, protons):
    """As phase separation asks it to."""
    hook = delivered(with_model=True)[Path("mesa/heos_mesa.f90")].decode()
    table = re.findall(r"[\d.]+d[+-]?\d+", re.search(r"stripping\(0:\*\) = \[(.*?)\]", hook, re.DOTALL)[1])
    where = {"density": 1e6, "temperature": 1e8, "model": "stellar", "composition": {isotope: 1}}
    ground, ionized = (hydroeos.evaluate(**where, energy_zero=zero).internal_energy for zero in ("ground", "ionized"))
    taken = GAS_CONSTANT * float(table[protons].replace("d", "e")) / nuclide(isotope).mass
    assert taken == pytest.approx(ground - ionized, rel=1e-7)


@pytest.mark.parametrize("options", [{"perturb": 7}, {"corrections": ["coulomb", "relativity"]}])
def test_a_variant_in_c_is_the_one_in_python(options, tmp_path):
    settings = [f"--set={key}={value}" for key, value in options.items()]
    main(["library", str(tmp_path), "--model=stellar", "--elements=H,C", *settings], standalone_mode=False)
    driver = build_driver(tmp_path, "gcc", "-O0", *STRICT)
    density, temperature = np.exp(np.random.default_rng(0).uniform(np.log([1e-9, 2e3]), np.log([1e7, 5e9]), (300, 2)).T)
    composition = {"H": 0.7, "C": 0.3}
    found = ask(driver, "full", density, temperature, composition)
    where = {"density": density, "temperature": temperature, "model": "stellar", "composition": composition}
    variant, plain = hydroeos.evaluate(**where, **options), hydroeos.evaluate(**where)
    assert variant.valid.sum() > 100 and np.nanmax(np.abs(variant.pressure / plain.pressure - 1)) > 1e-2
    for name in ("pressure", "entropy", "gamma1"):
        np.testing.assert_allclose(found[name][0][variant.valid], variant[name][variant.valid], rtol=1e-10)
