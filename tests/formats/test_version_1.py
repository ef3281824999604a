"""Files of format version 1, which every release must read. Never regenerate them."""

from pathlib import Path

import numpy as np
import pytest

import hydroeos

DATA = Path(__file__).parent / "data"


@pytest.mark.parametrize("suffix", ["h5", "csv", "opal"])
def test_it_opens_whole(suffix):
    table = hydroeos.read_table(DATA / f"version1.{suffix}")
    assert table.temperature.tolist() == [4000, 10000, 100000] and table.model == "slt"
    np.testing.assert_allclose(table.density, np.geomspace(1e-11, 1e-3, 5), rtol=1e-14)
    state = hydroeos.evaluate(
        density=table.density, temperature=table.temperature[:, None], model="slt", energy_zero="ionized"
    )
    # The OPAL layout holds these two to five digits, and no flags where a row has ended.
    coarse = ("electron_density", "mean_molecular_weight", "flags") if suffix == "opal" else ()
    for name in state.keys() - coarse:
        np.testing.assert_allclose(table.points()[name], state[name], rtol=5e-6 if coarse else 1e-8, err_msg=name)


def test_its_config_still_runs(cli):
    cli("table", "--config", DATA / "version1.h5", "--output", "again.h5")
    np.testing.assert_allclose(hydroeos.read_table("again.h5").rho_c, hydroeos.read_table(DATA / "version1.h5").rho_c)
