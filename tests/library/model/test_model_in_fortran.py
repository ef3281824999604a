"""The model's Fortran calls; and its hook and example, against stand-ins for MESA's modules."""

import re
from pathlib import Path

import numpy as np
import pytest

import hydroeos
from hydroeos.library.sources import delivered
from hydroeos.physics.constants import RADIATION_CONSTANT
from tests.library.model.support import OPTIONS, ask
from tests.library.table.support import CODES, HERE, STRICT_FORTRAN, run
from tests.library.table.test_mesa_hook import RESULTS, in_mesas_terms

pytestmark = pytest.mark.xdist_group("model in C")
NETWORK = ("h1", "he4", "c12", "o16")
ZONES = np.array(
    [
        [1e-9, 3e4, 0.7, 0.28, 0.01, 0.01],  # helium ionizing
        [1e-2, 1e7, 0.7, 0.28, 0.01, 0.01],  # mostly light
        [1e3, 2e8, 0.0, 0.4, 0.35, 0.25],  # burning helium
        [3e6, 3.02e6, 0.0, 0.0, 0.5, 0.5],  # freezing
        [3e6, 1e6, 0.0, 0.0, 0.5, 0.5],  # frozen
        [1e12, 3e9, 0.0, 0.0, 0.5, 0.5],  # flagged
    ]
)


@pytest.fixture(scope="module")
def programs(folder, tmp_path_factory):
    """By the zero of energy. `ground` only claims its own, to save generating twice; so ZONES are all hot or dense."""
    build = tmp_path_factory.mktemp("fortran")
    ours = [folder / name for name in ("heos.c", "fortran/heos.f90", "mesa/heos_mesa.f90", "mesa/run_star_extras.f90")]
    run("gcc", "-c", ours[0], "-o", "c.o", folder=build)
    sources = HERE / "mesa_mock.f90", *ours[1:], Path(__file__).with_name("driver.f90")
    run("gfortran", *STRICT_FORTRAN, "-fopenmp", "-ffpe-trap=invalid,zero,overflow", "-c", *sources, folder=build)
    objects = ["c.o", *(f"{source.stem}.o" for source in sources), folder / "heos_model.o", "-fopenmp"]
    (build / "claim.c").write_text(
        '#include "heos_model.h"\nconst heos_model_about *__wrap_heos_model_describe(void) {\n'
        '    static const heos_model_about about = {"0.0", "{}", "H,He,C,O", 0, 1};\n    return &about;\n}\n'
    )
    run("gfortran", *objects, "-o", "ionized", folder=build)
    run("gfortran", *objects, f"-I{folder}", "claim.c", "-Wl,--wrap=heos_model_describe", "-o", "ground", folder=build)
    return {name: build / name for name in ("ionized", "ground")}


@pytest.mark.parametrize("with_model", [False, True])
def test_mesas_scan_finds_no_file_that_depends_on_itself(with_model):
    texts = [text.decode() for path, text in delivered(with_model=with_model).items() if path.suffix == ".f90"]
    scans = [[set(re.findall(rf"(?m)^ *{word} +(\w+)", text)) for word in ("module", "use")] for text in texts]
    assert {"heos", "heos_tables"} in [defined for defined, _ in scans]
    assert not any(defined & used for defined, used in scans)


def as_mesa(program, zones, folder, inlist="", status=0):
    np.asarray(zones).tofile(folder / "in")
    (folder / "inlist").write_text(f"&inlist {inlist} /\n")
    return run(program, "mesa", folder=folder, status=status)


def hook(programs, zones, folder, inlist=""):
    printed = as_mesa(programs["ground"], zones, folder, inlist)
    head, results = np.split(np.fromfile(folder / "out").reshape(len(zones), -1).T, [4])
    found = dict(zip(("ierr", "flags", "flagged_mass", "flagged_zones"), head, strict=True))
    return found | dict(zip(RESULTS, results.reshape(7, len(RESULTS), -1).swapaxes(0, 1), strict=True)), printed


def test_it_says_why_a_state_is_not_valid(programs, tmp_path):
    expected = [f"{name}: {hydroeos.REASONS[name]}" for name in ("helium_rain", "no_solution")]
    assert run(programs["ionized"], "why", folder=tmp_path).splitlines() == expected


def test_each_call_gives_what_c_gives(programs, driver, tmp_path):
    about, *lines = run(programs["ionized"], folder=tmp_path).splitlines()
    assert about.split() == ["H,He,C,O", "T", "F"]
    c = ask(driver, "full", 1e-4, 3e4, {"h1": 0.7, "he4": 0.28, "O": 0.02})
    pressure, slope = c["pressure"][0, 0], c["by_isotope"][2, 2, 0]
    expected = [
        [0, pressure, c["cv"][2, 0], slope],
        [0, 1e-4, slope],
        *[[0, 3e4]] * 4,
        [0, pressure - RADIATION_CONSTANT / 3 * 3e4**4, c["eta"][0, 0]],
        *[[CODES["BAD_MIXTURE"], np.nan, np.nan]] * 2,
    ]
    for line, numbers in zip(lines, expected, strict=True):
        np.testing.assert_allclose(list(map(float, line.split())), numbers, rtol=1e-9)


def evaluated(zones, **options):
    composition = dict(zip(NETWORK, zones.T[2:], strict=True))
    return hydroeos.evaluate(
        density=zones.T[0], temperature=zones.T[1], model="stellar", composition=composition, **OPTIONS, **options
    )


def test_the_hook_gives_the_model_alone_in_mesas_conventions(programs, tmp_path):
    found, printed = hook(programs, ZONES, tmp_path)
    assert printed.count("heos: loaded the model") == 1 and "H,He,C,O" in printed
    s = evaluated(ZONES)
    assert not found["ierr"].any() and (found["fraction"][0] == 1).all()
    assert found["flags"].tolist() == s.flags.tolist() and s.valid.tolist() == [True] * 5 + [False]
    assert (found["flagged_mass"][0], found["flagged_zones"][0]) == pytest.approx((1 / 6, 1))
    assert 0.01 < s.solid_fraction[3] < 0.99 < s.solid_fraction[4]
    expected = in_mesas_terms(s) | {"phase": s.solid_fraction}
    for name in RESULTS[:-1]:
        np.testing.assert_allclose(found[name][0], expected[name], rtol=1e-6, atol=1e-12, err_msg=name)


@pytest.mark.parametrize("inlist", ["", "use_mass_corrections=T", "use_mass_corrections=T, separating=T"])
def test_the_hooks_derivatives_match_differences_also_where_the_sum_is_off(programs, tmp_path, inlist):
    zones = ZONES[:4] + np.array([0, 0, 0.1, 0.004, 0.004, 0.004])
    zones[3, 2:4] = 2e-5
    found, step = hook(programs, zones, tmp_path, inlist)[0], 1e-5
    for axis, change in enumerate(step * np.eye(6)):
        moved = change * (zones if axis < 2 else 1)
        above, below = (hook(programs, zones + sign * moved, tmp_path, inlist)[0] for sign in (1, -1))
        for name in RESULTS[:-1] if axis < 2 else ("lnPgas", "lnE"):
            slope = (above[name][0] - below[name][0]) / (2 * step)
            size = np.abs(slope) + np.abs(found[name][0]) * (name[:2] != "ln") + (name[:2] in ("ln", "ph"))
            assert (np.abs(found[name][1 + axis] - slope) <= 1e-3 * size).all(), (name, axis)
            if axis >= 2:
                np.testing.assert_allclose(found[name][1 + axis, :3], slope[:3], rtol=1e-5, atol=1e-8)


def test_a_solvers_trial_is_answered_unless_it_holds_nothing(programs, tmp_path):
    trials = [[0, 0.4, 0.6, 0], [-1e-4, 0.408, 0.612, -1e-9], [-0.2, 0.4, 0.6, 0], [0, 0.6, 0.9, 0], [0, -1, 0, 0]]
    found, printed = hook(programs, [[1e3, 2e8, *trial] for trial in trials], tmp_path)
    assert found["ierr"].tolist() == [0, 0, 0, 0, CODES["BAD_MIXTURE"]]
    np.testing.assert_allclose(found["lnPgas"][0, :4], found["lnPgas"][0, 0], rtol=1e-13)
    assert re.findall(r"heos: (\w+):", printed) == ["scaled", "refused"]


def test_the_log_names_the_first_state_of_each_reason_and_the_first_refused(programs, tmp_path):
    rain, ash = [2, 4000, 0.7, 0.3, 0, 0], [1e13, 3e9, 0, 0, 0.5, 0.5]
    zones = np.array([ZONES[0], rain, ash, rain, [0, 1e4, 1, 0, 0, 0], [0, 2e4, 1, 0, 0, 0]])
    lines = hook(programs, zones, tmp_path)[1].splitlines()[1:]
    assert len(lines) == len(set(lines)) and sum("refused: the state lies outside" in line for line in lines) == 1
    for name, state in ("helium_rain", "2.00E+00 g/cm3, 4.00E+03 K"), ("too_dense", "1.00E+13 g/cm3, 3.00E+09 K"):
        start = f"heos: flagged for {name}: {hydroeos.REASONS[name][:-1]}, first at {state}"
        assert sum(line.startswith(start) for line in lines) == 1, lines


def test_with_mass_corrections_a_gram_is_a_mole_of_nucleons(programs, tmp_path):
    hydrogen = hook(programs, [[1e-7, 3e5, 1, 0, 0, 0]], tmp_path, "use_mass_corrections=T")[0]
    assert np.exp(hydrogen["lnPgas"][0]) == pytest.approx(2 * 8.314463e7 * 1e-7 * 3e5, rel=1e-3)
    assert hydrogen["mean_molecular_weight"][0] == pytest.approx(0.5, rel=1e-5)
    assert hydrogen["lnfree_e"][0] == pytest.approx(0, abs=1e-5)

    found, zones = hook(programs, ZONES[:5], tmp_path, "use_mass_corrections=T")[0], ZONES[:5].copy()
    zones[:, 2:] *= [1.00782503, 4.00260325 / 4, 1, 15.99491462 / 16]
    weight = zones[:, 2:].sum(axis=1)
    zones[:, 0] *= weight
    zones[:, 2:] /= weight[:, None]
    s = evaluated(zones)
    for name, power in {"cv": 1, "cp": 1, "dS_dT": 1, "dE_dRho": 2, "dS_dRho": 2, "lnPgas": 0, "gamma1": 0}.items():
        np.testing.assert_allclose(found[name][0], in_mesas_terms(s)[name] * weight**power, rtol=1e-6, err_msg=name)
    np.testing.assert_allclose(np.exp(found["lnE"][0]), s.internal_energy * weight, rtol=1e-9)


def test_phase_separation_gets_energies_without_that_of_ionization(programs, tmp_path):
    zones = [[3e6, 3e6, 0, 0, 1, 0], [3e6, 3e6, 0, 0, 0, 1]]
    plain, bare = (np.exp(hook(programs, zones, tmp_path, f"separating={on}")[0]["lnE"][0]) for on in "FT")
    electronvolts = 2043.84 / 15.99491 - 1030.11 / 12  # NIST's total binding energies of O and C, for each amu
    assert np.diff(plain - bare)[0] == pytest.approx(electronvolts * 9.648533e11, rel=1e-4)


def test_the_inlist_chooses_a_variant(programs, tmp_path):
    amplitudes = "0,0,0,1,0,0,-2,0,0,0"
    found, printed = hook(programs, ZONES[:4], tmp_path, f"eos_ctrl={amplitudes},{amplitudes}")
    assert re.findall(r"a variant, with (\w+) = *(\S+)", printed) == [("melting", "1.00"), ("wave2", "-2.00")]
    variant = evaluated(ZONES[:4], perturb={"melting": 1, "wave2": -2})
    assert variant.solid_fraction[3] < 0.9 * evaluated(ZONES[:4]).solid_fraction[3]
    np.testing.assert_allclose(found["cv"][0], variant.cv, rtol=1e-6)


@pytest.mark.parametrize(
    ("program", "inlist", "status", "complaint"),
    [
        ("ionized", "", 2, "energy_zero=ground"),
        ("ground", "sodium=T", 1, "has na23, which"),
        ("ground", "create_merger_model=T", 2, "create_merger_model would"),
        ("ground", "eos_ctrl=5", 2, "within 4"),
        ("ground", "eos_ctrl=1", 2, "another variant"),
    ],
)
def test_what_mesa_cannot_use_is_refused(programs, tmp_path, program, inlist, status, complaint):
    printed = as_mesa(programs[program], ZONES, tmp_path, inlist, status)
    assert complaint in printed and "c12" not in printed
