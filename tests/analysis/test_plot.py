from pathlib import Path

import numpy as np
import pytest

import hydroeos
from hydroeos.analysis import plot

CONFIG = "model: slt\ngrid: {rho: {min: 1e-10, max: 1, points: 21}, T: {min: 2000, max: 1e6, points: 20}}\noutput: a.h5"


@pytest.mark.parametrize("kind", ["map", "isotherms", "isochores", "validity"])
def test_each_kind_is_written(make, cli, kind):
    make(CONFIG)
    cli("plot", "a.h5", "--kind", kind)
    assert Path(f"a-{kind}.png").read_bytes().startswith(b"\x89PNG")


def test_the_curves_are_the_tables(make):
    make(CONFIG)
    table = hydroeos.read_table("a.h5")
    valid, every = plot.draw_lines(table, "cp", "density", [1.1e-4]).axes[0].lines
    np.testing.assert_array_equal(every.get_data(), [table.temperature, table.cp[:, 12]])
    np.testing.assert_array_equal(np.isfinite(valid.get_ydata()), table.valid[:, 12])
    border, _, track = plot.draw_validity(table, {"density": [1e-7], "temperature": [6e3]}).axes[0].lines
    assert border.get_xdata()[0] == pytest.approx(table.rho_c[0]) and track.get_ydata() == [6e3]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--quantity", "gama1"], "did you mean 'gamma1'"),
        (["--kind", "isotherms", "--at", "1e9"], "outside the table"),
        (["--kind", "isobars"], "no pressure axis"),
        (["--at", "1"], "does not go with"),
        (["--output", "a.doc"], ".png"),
        (["-X", "0.3"], "no such composition"),
    ],
)
def test_bad_requests(make, cli, arguments, message):
    make(CONFIG)
    assert message in cli("plot", "a.h5", *arguments, status=2).stderr
