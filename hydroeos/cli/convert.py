"""`hydroeos convert`."""

from pathlib import Path

import click

from hydroeos.cli.common import format_option
from hydroeos.cli.printing import print_reports


@click.command()
@click.argument("source", type=Path)
@click.argument("target")
@click.option("--format", "format_name", metavar="NAME", help="The target's format, where its suffix does not tell.")
@click.option("--correct-opal", is_flag=True, help="Replace OPAL's hydrogen energy, -1 Ry, by the true one.")
@click.option(
    "--units", type=click.Choice(["cgs", "si"], case_sensitive=False), default="cgs", help="For HDF5 and CSV."
)
def convert(source: Path, target: str, format_name: str | None, correct_opal: bool, units: str) -> None:
    """Write a table again in another format, on the same nodes."""
    from hydroeos.analysis.convert import conversion
    from hydroeos.config.settings import Output
    from hydroeos.formats import format_named, read_table
    from hydroeos.pipeline.run import write_outputs

    output = Output.at(target, format_option(format_name))
    request = conversion(read_table(source), format_named(output.format), correct_opal=correct_opal, units=units)
    print_reports(write_outputs([output], request, [source], quiet=False))
