"""Columns of numbers in a text file, as people and spreadsheets save them."""

import csv
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from hydroeos.config.numbers import is_number, parse_number
from hydroeos.errors import InputError, quoted
from hydroeos.thermo.jet import Array

_COMMENT = re.compile(r'\s*"?(#+(?!#|N/A|[A-Z/0]+[!?])|!|%|//)')
"""A spreadsheet's #N/A or #DIV/0! in the first column starts a row, not a comment."""
_UNITS = re.compile(r"(?i)\s*[#!%]+\s*units?\s*[:=](.*)")
_DELIMITERS = (";", "\t", "|", ",", " ")
_TITLE = re.compile(r"(?P<name>.*?)\s*(?:[(\[](?P<unit>[^()\[\]]*)[)\]]|\s+in\s+(?P<spelled>\S+))?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
"""Could be a decimal fraction, or a whole number with a thousands separator."""

Identify = Callable[[str], str | None]
"""From a column's title to the name of what it holds, or None if it is of no interest."""


class MissingColumnsError(InputError):
    pass


class Column(NamedTuple):
    title: str
    unit: str
    values: Array


class _Layout(NamedTuple):
    delimiter: str
    cells: list[str]
    """The header, or empty."""
    columns: dict[str, tuple[int, str, str]]
    """The position, title and unit of each wanted column."""


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        # A unit in brackets belongs to the title before it.
        return [cell.strip('"') for cell in re.findall(r'(?:"[^"]*"|\S+)(?:\s+[(\[][^)\]]*[)\]])?', line)]
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return [line]
    return [cell.strip().strip("'") for cell in cells]


def _rows(lines: list[str]) -> list[tuple[int, str]]:
    """The rows that are not empty, with their line numbers. A quoted cell may hold line breaks."""
    rows, number = [], 1
    for row in re.findall(r'(?:(?<![^,;\t\n])"(?:[^"]|""){0,2000}+"(?![^,;\t\n])|[^\n])*+\n', "\n".join([*lines, ""])):
        if row.strip(' \t\n,;|"'):
            rows.append((number, row[:-1].replace("\n", " ")))
        number += row.count("\n")
    return rows


def _numeric(cell: str) -> bool:
    return is_number(cell.replace(",", "."))


def _header(line: str, identify: Identify, required: Sequence[str]) -> tuple[_Layout, list[str]] | None:
    """The layout if this line names every required column, and the names that it gives twice."""
    comment = _COMMENT.match(line)
    for delimiter in _DELIMITERS:
        cells = _split(line[comment.end() :] if comment else line, delimiter)
        columns: dict[str, tuple[int, str, str]] = {}
        twice = []
        for position, cell in enumerate(cells):
            title = _TITLE.fullmatch(re.sub(r"(?i)^(log10|log|lg|ln)\s*\((\w+)\)", r"\1\2", cell))
            if title and (name := identify(title["name"])):
                if name in columns and columns[name][1].lower() == title["name"].lower():
                    twice.append(cell)
                columns.setdefault(name, (position, title["name"], title["unit"] or title["spelled"] or ""))
        if all(name in columns for name in required):
            return _Layout(delimiter, cells, columns), twice
    return None


def _find_layout(
    rows: list[tuple[int, str]], source: str, identify: Identify, required: Sequence[str]
) -> tuple[_Layout, int]:
    """The last header before the first row of numbers under it, and the index of the row after that header."""
    found = None
    for index, (number, line) in enumerate(rows[:1000]):
        if found and not _COMMENT.match(line) and any(map(_numeric, _split(line, found[0].delimiter))):
            break
        if len(line) < 100_000 and (header := _header(line, identify, required)):
            if header[1] and not _COMMENT.match(line):
                raise InputError(f"{source}, line {number}: the column {quoted(header[1][0])} is given twice")
            found = header[0], index + 1
    if found:
        return found
    for index, (_, line) in enumerate(rows):
        if not _COMMENT.match(line):
            for delimiter in _DELIMITERS:
                cells = _split(line, delimiter)
                if len(cells) == len(required) and all(map(_numeric, cells)):
                    return _Layout(delimiter, [], {name: (i, "", "") for i, name in enumerate(required)}), index
            break
    raise MissingColumnsError(
        f"{source}: found no header that names the columns {' and '.join(required)}, nor just those columns"
    )


def _commented_units(rows: list[tuple[int, str]], source: str, layout: _Layout) -> dict[str, str]:
    """From a comment that lists each column's unit, as our own CSV files have."""
    for number, line in rows:
        if match := _UNITS.match(line):
            listed = re.findall(r"[^\s,;]+", match[1])
            if len(listed) == (len(layout.cells) or len(layout.columns)):
                return {name: listed[position] for name, (position, _, _) in layout.columns.items()}
            if re.search(r"(?i)\b(si|mks|kg|k?ev|pa|atm|bar)\b", match[1]):
                raise InputError(f"{source}, line {number}: give a unit for each column, here or as in 'rho (kg/m3)'")
    return {}


def _decimal_mark(cells: list[tuple[int, str]], source: str, delimiter: str) -> str:
    """Point or comma. A file that mixes them, or whose marks may all group thousands, is refused."""
    marked = {mark: [(number, cell) for number, cell in cells if mark in cell] for mark in ".,"}
    if marked["."] and marked[","]:
        (first, a), (second, b) = sorted([marked["."][0], marked[","][0]])
        raise InputError(
            f"{source}, line {second}: {quoted(b)} and {quoted(a)} (line {first}) mix comma and point; "
            "use one decimal mark and no thousands separator"
        )
    mark = "," if marked[","] else "."
    if marked[mark] and (mark == "," or delimiter == ";") and all(_GROUPED.fullmatch(cell) for _, cell in marked[mark]):
        number, cell = marked[mark][0]
        raise InputError(
            f"{source}, line {number}: {quoted(cell)} may hold a thousands separator; write it without one"
        )
    return mark


def read_columns(lines: list[str], source: str, identify: Identify, required: Sequence[str]) -> dict[str, Column]:
    """The columns that `identify` knows. A file without a header must have just the required ones, in order."""
    rows = _rows(lines)
    layout, start = _find_layout(rows, source, identify, required)
    width = len(layout.cells) or len(required)
    units = {name: unit for name, (_, _, unit) in layout.columns.items()}
    for name, unit in _commented_units(rows[: start + 1], source, layout).items():
        units[name] = units[name] or unit
    texts: dict[str, list[tuple[int, str]]] = {name: [] for name in layout.columns}
    for number, line in rows[start:]:
        if _COMMENT.match(line) or not line.strip("-=|+: "):
            continue
        cells = _split(re.split(r"\s[#!]", line)[0], layout.delimiter)
        if cells == layout.cells:
            continue
        if (
            any(cells[width:])
            or len(cells) <= max(position for position, _, _ in layout.columns.values())
            or (layout.delimiter == " " and len(cells) != width)
        ):
            raise InputError(f"{source}, line {number}: {len(cells)} values where {width} are expected")
        wanted = {name: cells[position] for name, (position, _, _) in layout.columns.items()}
        if (
            not texts[required[0]]
            and not any(units.values())
            and not any(re.match(r"(?i)[-+.]?(\d|nan|inf)", cell) for cell in cells)
        ):
            units = {name: cell.strip("()[]-") for name, cell in wanted.items()}
            continue
        for name, cell in wanted.items():
            texts[name].append((number, cell))
    if not texts[required[0]]:
        raise InputError(f"{source}: there are no rows of numbers")
    mark = _decimal_mark([cell for cells in texts.values() for cell in cells], source, layout.delimiter)
    return {
        name: Column(title, units[name], np.array([_value(*cell, mark, source, name) for cell in texts[name]]))
        for name, (_, title, _) in layout.columns.items()
    }


def _value(number: int, cell: str, mark: str, source: str, name: str) -> float:
    try:
        return parse_number(cell.replace(mark, "."))
    except InputError as error:
        raise InputError(f"{source}, line {number}: {name}: {error if cell else 'the value is missing'}") from None
