"""`hydroeos species`."""

from __future__ import annotations

import re
from pathlib import Path
from typing import TYPE_CHECKING

import click

from hydroeos.cli.common import json_option, parse_value
from hydroeos.cli.printing import note, print_json
from hydroeos.errors import InputError, unknown

if TYPE_CHECKING:
    from hydroeos.physics.atomic.atoms import Ion

_TEMPERATURES = (298.15, *range(1000, 20001, 1000))
_UNITS = {"T": "K", "Q": "", "Phi": "J/mol/K", "S": "J/mol/K", "cp": "J/mol/K", "H": "kJ/mol"}
_NUMERALS = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x")


def _ion(name: str) -> Ion:
    """From O, O+, O++, O+2 or O III. O2+ would be a molecule."""
    from hydroeos.physics.atomic.atoms import ions
    from hydroeos.physics.elements import ELEMENTS

    symbols = {symbol.lower(): symbol for symbol in ELEMENTS}
    match = re.fullmatch(r"([a-z]+)(?:(\+*)|\+(\d{1,2})|[ _]([ivx]+))", name.strip().lower())
    if not match or match[1] not in symbols or (match[4] and match[4] not in _NUMERALS):
        raise InputError(f"{unknown('atom or ion', name, ELEMENTS)}; write ions as O+, O++, O+3 or 'O IV'")
    charge = _NUMERALS.index(match[4]) if match[4] else int(match[3] or len(match[2]))
    stages = ions(symbols[match[1]])
    if charge >= len(stages):
        raise InputError(f"there are no data for {name}; the highest stage is {stages[-1].name}")
    return stages[charge]


@click.command()
@click.argument("name")
@click.option(
    "--method",
    type=click.Choice(["planck_larkin", "ground_configuration"], case_sensitive=False),
    default="planck_larkin",
    show_default=True,
    help="The Planck-Larkin sum with displaced series, or a plain sum over the ground configuration.",
)
@click.option("--levels", "path", type=Path, metavar="FILE", help="Sum over these: columns g, energy (1/cm) and limit.")
@click.option("--complete", is_flag=True, help="Add hydrogen-like shells where levels have not been observed.")
@click.option(
    "--temperature", "temperatures", multiple=True, metavar="VALUE", help="Repeatable.  [default: to 20000 K]"
)
@json_option
def species(
    name: str, method: str, path: Path | None, complete: bool, temperatures: tuple[str, ...], as_json: bool
) -> None:
    """Tabulate the thermodynamic functions of one atom or ion.

    They are Phi, S, cp and H - H(0) of its ideal gas at 1 atm.
    NAME is H, He, C, N, O, Ne or Xe, or an ion such as O+ or O+3. With --levels it may be any element up to Fe.
    """
    import numpy as np

    from hydroeos.physics.atomic.ideal_gas import TEMPERATURE_RANGE, standard_functions
    from hydroeos.physics.elements import ELEMENTS
    from hydroeos.text.level_list import read_levels

    ion, plain = _ion(name), method == "ground_configuration"
    temperature = np.array(
        [parse_value(text, "--temperature", "temperature") for text in temperatures] or _TEMPERATURES
    )
    if temperature.min() < TEMPERATURE_RANGE[0] or temperature.max() > TEMPERATURE_RANGE[1]:
        raise InputError("--temperature: must lie between {:g} and {:g} K".format(*TEMPERATURE_RANGE))
    if complete and (plain or path):
        raise InputError("--complete goes with the Planck-Larkin sum over the built-in levels")
    if path:
        levels = read_levels(path, ion.ionization)
        if not plain and (unbound := int((levels.binding <= 0).sum())):
            note(f"{unbound} levels lie at or above their limit, and count for nothing")
    elif ion.has_levels:
        levels = ion.ground_configuration() if plain else ion.levels(complete=complete)
    else:
        raise InputError(f"no levels of {ion.name} are built in; give a list with --levels")
    table = standard_functions(
        levels.plain_sum if plain else levels.planck_larkin_sum, ELEMENTS[ion.element].mass, temperature
    )
    if as_json:
        print_json(
            {"species": ion.name, "method": method, "units": _UNITS} | {key: a.tolist() for key, a in table.items()}
        )
        return
    click.echo(f"# {ion.name}, {method}, ideal gas at 1 atm; Phi = -(G - H(0))/T, and H counts from H(0)")
    click.echo("#" + "".join(f"{f'{key} ({unit})' if unit else key:>15}" for key, unit in _UNITS.items())[1:])
    for t, q, *values in zip(*table.values(), strict=True):
        click.echo(f"{t:>15.7g}{q:>15.7g}" + "".join(f"{value:>15.4f}" for value in values))
