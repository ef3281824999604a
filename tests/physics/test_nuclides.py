"""The names of isotopes and elements."""

from itertools import product
from string import ascii_lowercase

from hydroeos.physics.nuclides import NEUTRON, nuclide, standard_name


def test_each_spelling_has_its_standard_name():
    expected = {"Aluminium": "Al", "sulphur-32": "s32", "27aluminium": "al27", "D": "h2", "n1": NEUTRON, "Sr88": "sr88"}
    assert {text: standard_name(text) for text in expected} == expected


def test_a_nuclides_own_name_takes_no_number():
    """A track's columns are tried as isotopes too, and T9 is a common one."""
    assert {standard_name(text) for text in ("T9", "T6", "D2", "2d", "prot1", "neutron1")} == {None}


def test_any_short_word_is_a_nuclide_or_none():
    texts = map("".join, product(ascii_lowercase, ["", *ascii_lowercase], ["", "0", "2", "40", "999"]))
    names = {standard_name(text) for text in texts} - {None, NEUTRON}
    assert len(names) > 30 and all(nuclide(name).mass > 1 for name in names)
