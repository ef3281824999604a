"""Whatever state the cache of tapes is in, it costs time and nothing else."""

import os
import subprocess
import sys

import numpy as np
import pytest

from hydroeos import thermo
from hydroeos.thermo.tape import program, store
from hydroeos.thermo.tape.constructs import dot
from hydroeos.thermo.tape.layout import laid_out
from hydroeos.thermo.tape.recorder import Recorder


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HYDROEOS_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def recorded_anew(factor=2.0):
    """Whether the tape of factor * exp(x) had to be recorded. Either way it must give the right numbers."""
    calls = []

    def record():
        calls.append(recorder := Recorder())
        x = recorder.input()
        return laid_out(recorder, [("y", dot("factor", np.array([factor, 0.0]), np.floor(x), [np.exp(x)]))])

    layout = store.kept(f"times {factor}", record)
    for loop in (program.compiled(), None):
        assert program.Program(layout).run_by(loop, [0, 0.5])[0] == pytest.approx(factor * np.exp([0, 0.5]))
    return bool(calls)


def test_a_tape_is_recorded_once(folder):
    assert [recorded_anew(), recorded_anew(), recorded_anew(3.0), recorded_anew()] == [True, False, True, False]


def test_it_can_be_switched_off(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HYDROEOS_CACHE", "off")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert recorded_anew() and recorded_anew() and not list(tmp_path.iterdir())


def test_any_damage_is_noticed_and_mended(folder):
    recorded_anew()
    (entry,) = folder.iterdir()
    whole, random = entry.read_bytes(), np.random.default_rng(0)
    flipped = [whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :] for at in random.integers(len(whole), size=20)]
    for damaged in (b"", whole[:100], whole[:-1], whole + b"0", *flipped):
        entry.write_bytes(damaged)
        assert recorded_anew() and not recorded_anew()


def test_another_formulas_tape_is_not_taken_for_this_one(folder):
    recorded_anew(3.0)
    (other,) = folder.iterdir()
    recorded_anew()
    (own,) = set(folder.iterdir()) - {other}
    other.replace(own)
    assert recorded_anew()


def test_a_tape_that_another_user_could_have_written_is_not_run(folder, monkeypatch):
    recorded_anew()
    next(folder.iterdir()).chmod(0o666)
    assert recorded_anew() and not recorded_anew()
    monkeypatch.setattr(os, "getuid", lambda: 54321)
    assert recorded_anew()


def test_a_system_without_user_ids_keeps_no_tapes(folder, monkeypatch):
    """Such as Windows."""
    monkeypatch.delattr(os, "getuid")
    assert recorded_anew() and recorded_anew() and not folder.exists()


def test_a_change_of_the_code_makes_every_tape_stale(folder, monkeypatch, tmp_path):
    source = tmp_path / "physics.py"
    monkeypatch.setattr(store, "_sources", lambda: [source])
    monkeypatch.setattr(store, "_maker", store._maker.__wrapped__)
    for text in ("A = 1", "A = 2"):
        source.write_text(text)
        os.utime(source, (0, 0))
        assert recorded_anew() and not recorded_anew()
    # This process may hold the code from before the change, and must neither take a tape nor leave one.
    source.write_text("A = 3")
    os.utime(source, (0, thermo.IMPORTED + 1))
    assert recorded_anew() and len(list(folder.iterdir())) == 2


@pytest.mark.parametrize("obstacle", [os.mkdir, os.mkfifo])
def test_something_else_in_a_tapes_place_does_no_harm(folder, obstacle):
    recorded_anew()
    (entry,) = folder.iterdir()
    entry.unlink()
    obstacle(entry, 0o600)
    assert recorded_anew() and list(folder.iterdir()) == [entry]


def test_a_folder_that_cannot_be_made_does_no_harm(folder):
    folder.write_text("")
    assert recorded_anew() and recorded_anew()


def test_the_tapes_that_were_used_longest_ago_make_room(folder, monkeypatch):
    recorded_anew(1.0), recorded_anew(2.0)
    for entry in folder.iterdir():
        os.utime(entry, (0, 0))
    monkeypatch.setattr(store, "MOST_BYTES", 2.5 * entry.stat().st_size)
    (folder / "notes.txt").write_bytes(bytes(10_000))
    assert [recorded_anew(1.0), recorded_anew(3.0), recorded_anew(1.0), recorded_anew(2.0)] == [
        False,
        True,
        False,
        True,
    ]
    assert len(list(folder.iterdir())) == 3 and (folder / "notes.txt").exists()


@pytest.mark.slow
def test_many_processes_may_start_together(folder):
    code = "import hydroeos; print(repr(hydroeos.evaluate(X=0, Z=0, rho=1e-3, T=3e4).cp))"
    runs = [
        subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        for _ in range(6)
    ]
    said = {run.communicate()[0] for run in runs}
    assert len(list(folder.iterdir())) == 1
    assert said == {subprocess.check_output([sys.executable, "-c", code])}
