"""No failure loses a table, and no circumstance changes its bytes."""

import os
import resource
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import h5py
import pytest

import hydroeos
from hydroeos.pipeline import workers

SMALL = "grid: {rho: [1e-9, 1e-7], T: [6000, 1e4]}\n"
LONG = "model: stellar\ngrid: {rho: {min: 1e-9, max: 1e-3, points: 2000}, T: {min: 3e3, max: 1e7, points: 500}}\n"
OUTPUTS = "output: [a.h5, a.csv.gz, a.opal]\n"


def files():
    return {str(path): path.is_file() and path.read_bytes() for path in Path().rglob("*") if path.suffix != ".yaml"}


def start(text, name="other.yaml", **options):
    Path(name).write_text(text)
    command = [sys.executable, "-m", "hydroeos", "table", "--config", name, "--jobs", "2", "--quiet"]
    return subprocess.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True, **options)


def wait_until_writing(process):
    while not any(path.stat().st_size > 3e6 for path in Path().glob(".hydroeos-partial-*/*")):
        assert process.poll() is None
        time.sleep(0.02)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_stopped_run_leaves_the_previous_tables(make, number):
    make(SMALL + OUTPUTS)
    before = files()
    with start(LONG + OUTPUTS, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
        wait_until_writing(process)
        (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)
        # This returns only when the workers, which share the pipe, have gone too.
        error = process.communicate(timeout=60)[1]
    if number == signal.SIGKILL:
        assert before.items() < files().items()
        make(SMALL + OUTPUTS)
    else:
        assert (process.returncode, error) == (1, "Error: interrupted; no file was left half written\n")
    assert files() == before


@pytest.mark.parametrize("output", ["a.h5", "a.opal"])
def test_a_disk_that_fills_leaves_the_previous_table(make, output):
    make(SMALL + OUTPUTS)
    before = files()
    config = f"{LONG.replace('stellar', 'saha')}output: {output}"
    with start(config, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10**6, 10**6))) as process:
        error = process.communicate(timeout=60)[1]
    assert process.returncode == 1 and error.startswith("Error: ") and error.count("\n") == 1
    assert files() == before


def test_a_run_in_progress_is_not_disturbed_by_another(make):
    config = LONG.replace("500", "40") + "output: a.h5"
    with start(config) as process:
        wait_until_writing(process)
        os.killpg(process.pid, signal.SIGSTOP)
        make(SMALL + "output: a.h5")
        assert hydroeos.read_table("a.h5").shape == (2, 2)
        os.killpg(process.pid, signal.SIGCONT)
        assert process.communicate(timeout=120)[1] == ""
    assert hydroeos.read_table("a.h5").shape == (40, 2000) and list(files()) == ["a.h5"]


def test_a_failed_rename_puts_back_the_files_before_it(make, monkeypatch):
    make(SMALL + OUTPUTS)
    before, replace = files(), os.replace

    def failing(source, target):
        if Path(target).name == "a.opal":
            raise OSError("the server went away")
        replace(source, target)

    monkeypatch.setattr(os, "replace", failing)
    make(f"model: saha\n{SMALL}output: [a.h5, new.csv, a.opal]", status=1)
    assert files() == before


@pytest.mark.parametrize(
    ("output", "message"),
    [
        ("{path: config.yaml, format: csv}", "overwrite an input"),
        ("link.csv", "overwrite an input"),
        ("[a.h5, ./x/../a.h5]", "twice"),
        ("folder.h5", "is a folder"),
        ("config.yaml/a.h5", "cannot write there"),
        ("[new/a.h5, a.h5.gz]", "cannot be gzipped"),
        ("x" * 300 + ".h5", "cannot write there"),
    ],
    ids=range(7),
)
def test_outputs_are_checked_before_computing(make, monkeypatch, output, message):
    Path("folder.h5").mkdir()
    Path("link.csv").symlink_to("config.yaml")
    monkeypatch.delattr(workers.Workers, "sweep")
    assert message in make(f"{SMALL}output: {output}", status=2).stderr
    assert sorted(files()) == ["folder.h5", "link.csv"]


def test_room_on_the_disk_is_checked_before_computing(make, monkeypatch):
    usage = shutil.disk_usage(".")._replace(free=10**8)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    assert "100 MB are free" in make(LONG + "output: new/a.h5", status=2).stderr
    assert not files()


def test_bytes_depend_on_neither_jobs_nor_path(make, cli, monkeypatch):
    monkeypatch.setattr(workers, "_WORTH_STARTING", 0)
    config = (
        "model: stellar\nX: [0.1, 0.7]\nunits: si\ngrid: {rho: {min: 1e-9, max: 1, points: 20}, T: [5000.5, 1e5]}\n"
    )
    paths = ["a.h5", "a.csv.gz", "a.opal"]
    make(config + OUTPUTS, "--jobs", 1)
    make(config, "--jobs", 2, *(f"--output=b/=cmd,{path}" for path in paths))
    assert all(Path(path).read_bytes() == Path(f"b/=cmd,{path}").read_bytes() for path in paths)
    with h5py.File("a.h5") as file:
        make(bytes(file.attrs["config"]), "--output", "c.h5")
    cli("table", "--config", "a.h5", "--output", "d.h5")
    assert Path("a.h5").read_bytes() == Path("c.h5").read_bytes() == Path("d.h5").read_bytes()


def test_no_text_of_the_users_reaches_a_file(make):
    make(f"# =SUM(A1)\n{SMALL}output: ['=SUM(A1).csv', '=SUM(A1).opal']")
    assert len(files()) == 2 and not any(b"SUM" in content for content in files().values())
