"""Commands run from a shell, with their streams redirected, closed or full."""

import os
import resource
import subprocess
import sys
from pathlib import Path

import pytest

import hydroeos

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and /proc")]
TABLE = "table --config config.yaml"


@pytest.fixture
def shell(make):
    make("grid: {rho: [1e-9, 1e-7], T: [6000, 1e4]}\noutput: a.h5")
    Path("t.csv").write_text("rho,T\n" + "1e-7,6000\n" * 50)

    def run(line, room=resource.RLIM_INFINITY):
        """`room` is how many bytes a file may grow to."""
        return subprocess.run(
            ["bash", "-o", "pipefail", "-c", f"'{sys.executable}' -B -u -m hydroeos {line}"],
            capture_output=True,
            text=True,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
        )

    return run


@pytest.mark.parametrize(
    "line",
    [
        f"{TABLE} --format csv --output /dev/stdout >> job.log",
        f"{TABLE} --format csv --output /dev/stdout | cat >> job.log",
        f"{TABLE} --format csv --output job.log >> job.log",
        "profile t.csv --output /dev/fd/7 7>> job.log",
        "profile t.csv --output link.csv 7>> job.log",
    ],
)
def test_a_stream_is_never_replaced(shell, line):
    Path("job.log").write_text("earlier\n")
    os.symlink("/proc/self/fd/7", "link.csv")
    result = shell(line)
    assert result.returncode == 2 and "open stream" in result.stderr and Path("job.log").read_text() == "earlier\n"


def test_a_named_pipe_is_neither_replaced_nor_taken_for_a_table(shell, cli):
    os.mkfifo("pipe.csv")
    assert "special file" in cli(*TABLE.split(), "--output", "pipe.csv", status=2).stderr
    assert "plain file" in cli("check", "pipe.csv", status=2).stderr


@pytest.mark.parametrize(
    "line", ["profile t.csv > out.csv", "species O > out.csv", "--help > /dev/full", "profile t.csv >&-"]
)
def test_output_that_is_cut_short_is_a_failure(shell, line):
    result = shell(line, room=1000)
    assert result.returncode == 1 and "Traceback" not in result.stderr
    assert "standard output" in result.stderr and "incomplete" in result.stderr and "half" not in result.stderr


@pytest.mark.parametrize("line", ["init sun", "plot a.h5 --output a.pdf", "profile t.csv --output b.csv.gz"])
def test_a_full_disk_leaves_no_file(shell, line):
    import matplotlib.font_manager  # noqa: F401  Its cache must be written while there is room.

    before = sorted(os.listdir())
    result = shell(line, room=100)
    assert result.returncode == 1 and "Traceback" not in result.stderr and sorted(os.listdir()) == before


def test_a_lost_summary_does_not_hide_that_the_table_was_written(shell):
    result = shell(f"{TABLE} --output b.h5 > /dev/full")
    assert result.returncode == 1 and "new and whole" in result.stderr and hydroeos.read_table("b.h5").shape == (2, 2)


@pytest.mark.parametrize("redirection", ["2>&-", "2>/dev/full", "--quiet <&- >&- 2>&-"])
def test_a_table_needs_no_standard_error(shell, redirection):
    assert shell(f"{TABLE} --output b.opal {redirection}").returncode == 0
    assert hydroeos.read_table("b.opal").shape == (2, 2)
