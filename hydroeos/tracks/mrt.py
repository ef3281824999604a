"""The machine-readable tables of the AAS journals: a description of each field's bytes and unit, then the rows."""

import math
import re
from typing import NamedTuple

from hydroeos.errors import InputError
from hydroeos.text.columns import Title
from hydroeos.tracks.contents import Text
from hydroeos.tracks.data import TrackData
from hydroeos.tracks.titled import of_any_gas, read_sheet
from hydroeos.tracks.titles import DIMENSIONAL, FURTHER, NAMES, STATE, Meaning, further_meaning, logarithm, meaning

_START = r"(?i)#?\s*Byte-by-byte Description"
_FIELD = re.compile(r"#?\s*(\d{1,5})(?:\s*-\s*(\d{1,5}))?\s+([AIFED])[\d.]+\s+(\S+)\s+(\S+)\s*(.*)")
_RULE = re.compile(r"#?\s*(-{20,}|={20,})\s*")


class _Field(NamedTuple):
    start: int
    end: int
    title: Title
    is_text: bool
    null: float
    """What stands for a missing value."""

    def cell(self, line: str) -> str:
        text = line[self.start : self.end].strip()
        return "text" if self.is_text else "" if _number(text) == self.null else text


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def recognizes(text: Text) -> bool:
    return text.find(_START) is not None and text.find(r"(?i)#?\s*Bytes\s+Format\s+Units?\s+Label") is not None


def _any_meaning(name: str, unit: str) -> Meaning | None:
    return further_meaning(Title(name, unit)) or meaning(Title(name))


def _title(label: str, unit: str, explanation: str) -> Title:
    """In the units of the CDS, `[K]` marks a logarithm, `10+6K` a scale, and `---` a pure number."""
    is_log, unit = unit.startswith("["), unit.strip("[]")
    unit = re.sub(r"^10([-+]\d+)", r"1e\1 ", unit if unit.strip("-") else "")
    unit = re.sub(r"^0\.(0*)1(?=[A-Za-z])", lambda match: f"1e-{len(match[1]) + 1} ", unit).strip()
    name, label_unit = Title.of(label)
    if not _any_meaning(name, unit) and unit and not logarithm(name)[0]:
        # An author's own label may be explained in just a word.
        said = re.split(r" ?[,;(]", explanation)[0].strip()
        name = said if (own := _any_meaning(said, unit)) and own.quantity in (*STATE, *FURTHER) else name
    own, unit = _any_meaning(name, unit), unit or label_unit
    if own and not (unit or own.unit or own.base or is_log):
        if own.quantity not in NAMES and re.search(r"(?i)\bmass fraction", explanation):
            unit = "mass fraction"
        elif own.quantity in (*DIMENSIONAL, "cv", "cp", "sound_speed"):
            unit = "dimensionless"
    return Title(name, f"dex({unit})" if is_log else unit)


def _field(match: re.Match[str]) -> _Field:
    first, last, kind, unit, label, explanation = match.groups()
    null = re.search(r"\?=(\S+)", explanation)
    title = Title("") if kind == "A" else _title(label, unit, explanation)
    return _Field(int(first) - 1, int(last or first), title, kind == "A", _number(null[1] if null else ""))


def read(text: Text) -> TrackData:
    start = text.find(_START) or 0
    rules = [i for i, line in enumerate(text.lines) if i > start and _RULE.fullmatch(line)]
    if len(rules) < 3:
        raise InputError(f"{text.source}: the description of the bytes has no end; the file may be cut short")
    if len(re.findall(_START.replace(r"#?\s*", ""), text.head)) > 1:
        raise InputError(f"{text.source}: it describes several tables; give one, with its rows under its description")
    fields = [_field(match) for line in text.lines[rules[1] : rules[2]] if (match := _FIELD.match(line))]
    gaps = list(zip([0, *(field.end for field in fields)], [*(field.start for field in fields), None], strict=True))

    def plain(line: str) -> str:
        if _RULE.fullmatch(line):
            return ""
        if any(re.search(r"[\d.]|-$", line[end:following]) for end, following in gaps):
            raise InputError("the numbers do not lie in the bytes that the header gives them")
        return ",".join(field.cell(line) for field in fields)

    # Notes may lie between the description and the rows, and a rule may close the table.
    last_rule = max((i for i in rules[2:] if "".join(text.lines[i + 1 : i + 3]).strip()), default=rules[2])
    sheet = text.sheet([field.title for field in fields], last_rule + 1, ",", plain)
    track = read_sheet(sheet, "an AAS machine-readable table", text.overrides, every=text.every)
    text.require_ending(max(field.end for field in fields if not field.is_text))
    return of_any_gas(track)
