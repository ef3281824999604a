"""`hydroeos table`."""

import click

from hydroeos.cli.common import overrides, print_reports, set_option


@click.command()
@click.option("--config", "name", required=True, metavar="FILE", help="A YAML file, or a bundled config's name.")
@click.option("--output", "outputs", multiple=True, metavar="PATH", help="Replaces the config's outputs. Repeatable.")
@set_option
@click.option("--jobs", type=click.IntRange(1, 1024), metavar="N", help="Processes to use.  [default: all cores]")
@click.option("--quiet", is_flag=True, help="Print nothing but errors.")
def table(name: str, outputs: tuple[str, ...], settings: tuple[str, ...], jobs: int | None, quiet: bool) -> None:
    """Write the tables that a config describes."""
    from dataclasses import replace

    from hydroeos.config.settings import Output, load_config
    from hydroeos.pipeline.run import make_tables
    from hydroeos.pipeline.workers import available_cores

    config = load_config(name, overrides(settings))
    if outputs:
        config = replace(config, outputs=tuple(Output.at(path) for path in outputs))
    reports = make_tables(config, jobs=jobs or available_cores(), quiet=quiet)
    if not quiet:
        print_reports(reports)
