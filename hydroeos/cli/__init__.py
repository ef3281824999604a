"""The command line. A command's module imports only click at the top, so that --help is instant."""

import os
import signal
import threading
import warnings
from pkgutil import resolve_name
from typing import Any

import click

from hydroeos.cli.common import note
from hydroeos.errors import InputError
from hydroeos.version import __version__

COMMANDS = ("table", "point", "init", "profile", "compare", "convert", "check", "plot", "species", "phases")


class _BadInput(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with warnings.catch_warnings():
                warnings.showwarning = lambda message, *_, **__: note(str(message))
                return super().invoke(ctx)
        except InputError as error:
            raise _BadInput(str(error)) from None
        except BrokenPipeError:
            raise
        except KeyboardInterrupt:
            raise click.ClickException("interrupted; no file was left half written") from None
        except OSError as error:
            raise click.ClickException(f"{error}; no file was left half written") from None
        except MemoryError:
            raise click.ClickException("out of memory") from None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="hydroeos")
def main() -> None:
    """Equation-of-state tables for hydrogen, stellar mixtures, thermal plasmas and cold He-H2.

    Start with: hydroeos table --config sun.yaml
    """
    # The matrices are small, and --jobs already fills the cores.
    for library in ("OPENBLAS", "OMP", "MKL"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, signal.default_int_handler)


for _name in COMMANDS:
    main.add_command(resolve_name(f"{__name__}.{_name}:{_name}"))
