"""The files that ESTER, YREC and OPAL's readers open: their names, their units, and what is refused."""

import gzip
from pathlib import Path

import numpy as np
import pytest

import hydroeos
from hydroeos.config.settings import load_config
from hydroeos.formats import format_named
from hydroeos.formats.base import Request
from hydroeos.formats.opal import grid, writing
from hydroeos.formats.opal.layout import RAW
from hydroeos.pipeline import workers
from hydroeos.pipeline.source import ModelSource

NAMES = [f"EOS5_{z}z{x}x" for z in ("00", "02", "04") for x in "02468"]
SET = "model: stellar\noutput: {path: out, format: opal-set}\n"


@pytest.fixture
def few_nodes(monkeypatch):
    """Three densities and five temperatures in place of OPAL's grid, from molecules to degenerate electrons."""
    monkeypatch.setattr(grid, "DENSITY", np.array([1e-9, 1e-2, 1e4]))
    monkeypatch.setattr(grid, "TEMPERATURE", np.array([2e3, 9e3, 4e4, 1e7, 1e8]))
    monkeypatch.setattr(grid, "ROW_LENGTHS_WITHOUT_METALS", np.array([5, 4, 2]))
    monkeypatch.setattr(grid, "ROW_LENGTHS_WITH_METALS", np.array([5, 3, 2]))


@pytest.mark.parametrize("name", ["opal-merged", "opal-set"])
def test_workers_write_what_one_process_does(make, few_nodes, monkeypatch, name):
    """They get a copy of the layout, which must count as the same one."""
    monkeypatch.setattr(workers, "_WORTH_STARTING", 0)
    for jobs in (1, 2):
        make(f"model: stellar\noutput: {{path: by{jobs}/out, format: {name}}}", "--jobs", jobs)
    one, two = ([path.read_bytes() for path in sorted(Path(f"by{n}").rglob("*")) if path.is_file()] for n in (1, 2))
    assert one and one == two


def under_scale_factor(field):
    """What Fortran reads under 1P, which divides by ten a number that has no exponent."""
    return float(field) / (1 if "E" in field else 10)


def read_as_the_merge_program(path):
    """The header's four numbers, the row lengths, and the density and twelve columns of each data line."""
    first, _, _, *lines = Path(path).read_text().splitlines()
    header = [float(first[start:end]) for start, end in ((3, 9), (12, 18), (29, 39), (56, 66))]
    ends = np.cumsum([0, 11, 8, 12, 14, 14, 11, 11, 12, 10, 10, 10, 10])
    lengths, rows = [], []
    while int(lines[0][:5]):
        lengths.append(int(lines[0][5:10]))
        for line in lines[3 : 3 + lengths[-1]]:
            numbers = [(under_scale_factor if 2 <= i <= 6 else float)(line[ends[i] : ends[i + 1]]) for i in range(12)]
            rows.append([float(lines[0][51:66]), *numbers])
        lines = lines[lengths[-1] + 6 :]
    return header, lengths, np.transpose(rows)


def opal_moles(x, z):
    """Nuclei and particles per gram, as the readers compute them: a metal nucleus has 15.569 amu and 7.768 charges."""
    nuclei = np.array([x / 1.0079, (1 - x - z) / 4.0026, z / 15.56896])
    return nuclei.sum(), nuclei @ [2, 3, 8.768483]


def test_the_bundled_config_plans_opals_15_files_with_all_their_nodes():
    config = load_config("ester.yaml")
    (output,) = config.outputs
    request = Request(output.path, ModelSource(config.model), config.axes(), config.units, "", config.stated)
    plan = format_named(output.format).plan(request)
    assert plan.files == [Path("tables/eos_tables", name) for name in NAMES]
    assert plan.points == 5 * 23841 + 10 * 23488


@pytest.mark.slow
@pytest.mark.usefixtures("few_nodes")
@pytest.mark.parametrize("metals", ["opal", {"O": 0.5, "Si": 0.5}])
def test_each_file_holds_its_composition_in_opals_units(make, metals):
    """With other metals too, the header and Cv must follow OPAL's mixture, since the readers assume it."""
    result = make(f"{SET}metals: {metals}\nradiation: true", "--jobs", 1)
    assert "radiation: false" in result.stderr and "make install" in result.stderr
    assert sorted(path.name for path in Path("out").iterdir()) == NAMES
    for name in NAMES:
        x, z = int(name[8]) / 10, int(name[5:7]) / 100
        header, lengths, columns = read_as_the_merge_program(f"out/{name}")
        nuclei, particles = opal_moles(x, z)
        assert header == pytest.approx([x, z, particles / nuclei, 1 / nuclei], rel=2e-6)
        assert lengths == [5, 3 if z else 4, 2]
        rho, t6, mu, log_ne, p, e, s, de_drho, cv, chi_rho, chi_t, gamma1, ratio = columns
        options = {"model": "stellar", "X": x, "Z": z, "metals": metals, "energy_zero": "ionized", "radiation": False}
        state = hydroeos.evaluate(density=rho, temperature=t6 * 1e6, **options)
        for read, expected in [
            (p * 1e12, state.pressure),
            (e * 1e12, state.internal_energy),
            (s * 1e6, state.entropy),
            (cv * 83.14511e6 * particles, state.cv),
            (chi_rho, state.chi_rho),
            (gamma1, state.gamma1),
            (1 / ratio, state.grad_ad),
        ]:
            np.testing.assert_allclose(read, expected, rtol=2e-6, err_msg=name)
        np.testing.assert_allclose(chi_t, state.chi_T, atol=6e-7, rtol=0)
        np.testing.assert_allclose(mu, state.mean_molecular_weight, atol=6e-5)
        np.testing.assert_allclose(log_ne, np.log10(state.electron_density), rtol=6e-5)
        np.testing.assert_allclose(de_drho * 1e12 * rho**2 / state.pressure, 1 - state.chi_T, rtol=6e-4, atol=1e-9)
        table = hydroeos.read_table(f"out/{name}")
        assert (x, z) == (table.X, table.Z)
        np.testing.assert_allclose(table.cv[::-1, 0], state.cv[:5], rtol=2e-6)


@pytest.mark.parametrize("entropy", [1234.5678, 1.0, 9.9999999, 0.012345678, 0.0, -56.789, 3.3333333e12])
def test_a_raw_entropy_of_any_size_survives_the_scale_factor(entropy):
    (field,) = (field for field in RAW if field.name == "entropy")
    text = writing._text(field, np.array([entropy])).tobytes().decode()
    assert len(text) == 11
    assert under_scale_factor(text) == pytest.approx(entropy, rel=5e-7 if 1 <= entropy < 1e9 else 5e-6)


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ("model: stellar\nZ: 0.02", "leave Z out"),
        ("model: stellar\nZ: [0, 0.01, 0.02]", "leave Z out"),
        ("model: stellar\nX: [0.6, 0.8]", "leave X out"),
        ("model: stellar\nX: 0.7", "mix fewer with OPAL's own"),
        ("model: slt", "use the model 'stellar'"),
    ],
)
def test_a_set_that_ester_would_mix_with_its_own_is_refused(make, config, message):
    assert message in make(f"{config}\noutput: {{path: out, format: opal-set}}", status=2).stderr
    assert not Path("out").exists()


def test_a_packed_set_is_refused(make):
    assert "unpacked" in make(SET.replace("out,", "out.tar.gz,"), status=2).stderr


@pytest.mark.usefixtures("few_nodes")
def test_a_failure_in_one_file_leaves_the_whole_old_set(make, monkeypatch):
    Path("out").mkdir()
    for name in NAMES:
        Path("out", name).write_text("OPAL's")
    columns = ModelSource.columns

    def failing_at_the_last(source, given):
        state = columns(source, given)
        last = (source.mixture.X, source.mixture.Z) == (0.8, 0.04)
        return state | {"flags": state["flags"] | np.uint16(hydroeos.Flag.NO_SOLUTION * last)}

    monkeypatch.setattr(ModelSource, "columns", failing_at_the_last)
    refusal = make(SET, "--jobs", 1, status=2).stderr
    assert "X = 0.8, Z = 0.04 some of OPAL's nodes have no values" in refusal and "are: no_solution" in refusal
    assert [path.read_text() for path in Path("out").iterdir()] == ["OPAL's"] * 15


def test_the_refusal_names_the_first_node_without_values_and_its_reasons(make, few_nodes, monkeypatch):
    monkeypatch.setattr(grid, "TEMPERATURE", np.array([2e3, 9e3, 4e4, 1e6, 1e8]))
    refusal = make(SET + "corrections: none", status=2).stderr
    reasons = hydroeos.evaluate(density=1e4, temperature=1e6, X=0, Z=0, corrections="none").reasons
    assert "unstable" in reasons and f"10000 g/cm3 and 1e+06 K, the reasons are: {', '.join(reasons)} " in refusal


@pytest.mark.usefixtures("few_nodes")
def test_the_whole_set_may_be_spelled_out_but_its_grid_is_its_own(make):
    lists = "Z: [0, 0.02, 0.04]\nX: [0, 0.2, 0.4, 0.6, 0.8]\n"
    result = make(f"{SET}{lists}grid: {{rho: [1e-9, 1e-2, 1e4], T: [1e6, 1e7]}}", "--jobs", 1)
    assert "15 files" in result.stdout and "own grid" in result.stderr


@pytest.mark.usefixtures("few_nodes")
def test_yrecs_file_is_unpacked_and_comes_with_a_warning_about_z(cli):
    result = cli("table", "--config", "opal-merged.yaml", "--set", "Z=0.018804", "--jobs", 1)
    assert Path("tables/EOS5_data").read_bytes().startswith(b" X=0.0000 Z= 0.018804000")
    assert "Z = 0.018804 only; YREC does not check Z" in result.stderr and "packed" not in result.stderr


@pytest.mark.usefixtures("few_nodes")
def test_an_unpacked_file_that_would_hide_ours_is_pointed_out(make):
    config = "model: stellar\noutput: {path: EOS5_data.gz, format: opal-merged}"
    alone = make(config, "--jobs", 1).stderr
    assert "YREC cannot read a packed file" in alone and "in place of" not in alone
    assert gzip.decompress(Path("EOS5_data.gz").read_bytes()).startswith(b" X=")
    Path("EOS5_data").write_text("OPAL's")
    assert "would take EOS5_data in place of this file" in make(config, "--jobs", 1).stderr
