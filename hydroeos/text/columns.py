"""Columns of numbers in a text file, as people and spreadsheets save them: the header, and the units."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import NamedTuple

from hydroeos.errors import InputError, quoted
from hydroeos.text.rows import COMMENT, Batch, Body, Row, batches, cells_of, is_rule, numeric
from hydroeos.text.separators import DELIMITERS, Layout, best_layout, layouts
from hydroeos.thermo.arrays import Array

_UNITS = re.compile(r"(?i)\s*[#!%]+\s*units?\s*[:=](.*)")
_TITLE = re.compile(r"(?P<name>.*?)\s*(?:[(\[](?P<unit>[^()\[\]]*)[)\]]|\s+in\s+(?P<spelled>\S+))?")
_NEARLY_A_NUMBER = re.compile(r"(?i)[-+.]?(\d[-+.,\ded]*|nan|inf)")
_PLAINLY_A_UNIT = re.compile(r"[\[(]?(k?g ?(/ ?|[ .])(c?m\W*\d|cc)|[kM]?K|k?eV|[kMG]?Pa|[kM]?bar)[\])]?")
_LONGEST_TITLE = 200
_HEADER_ROWS = 1000
"""How far down the header may lie."""
_TOP_ROWS, _TOP_CHARACTERS = 50_000, 2_000_000
"""How much is held while the first row is looked for."""
_MOST_COLUMNS = 10_000
LONGEST_HEADER = 100_000
"""Characters in a line that is searched for titles."""
_SAMPLE = 20
"""Rows from which the delimiter is told."""


class Title(NamedTuple):
    name: str
    unit: str = ""

    @classmethod
    def of(cls, cell: str) -> "Title":
        """From the likes of `T`, `T (K)`, `[ T ]`, `T in K` and `log(T/K)`."""
        if len(cell) > _LONGEST_TITLE:
            return cls("")
        cell = re.sub(r"^\[([^\[\]]*)\]$", r"\1", cell.strip().rstrip(",")).strip()
        cell = re.sub(r"(?i)^(log_?10|log|lg|ln)\s*\((\w+|\w+\s*[/\[].*)\)", r"\1\2", cell)
        match = _TITLE.fullmatch(cell)
        return cls(match["name"], (match["unit"] or match["spelled"] or "").strip()) if match else cls(cell)


def _require_few(columns: int, source: str) -> None:
    if columns > _MOST_COLUMNS:
        raise InputError(f"{source}: more than the limit of {_MOST_COLUMNS:,} columns")


@dataclass
class Sheet:
    """A table whose titles are known, and whose rows have yet to be read."""

    source: str
    titles: list[Title]
    rows: Iterable[Batch]
    delimiter: str = " "
    header: list[str] = field(default_factory=list)
    """The cells of the line of titles, which may come again further down."""
    preamble: list[Row] = field(default_factory=list)
    """The other lines above the numbers."""

    def __post_init__(self) -> None:
        _require_few(len(self.titles), self.source)

    def read(self, needed: Mapping[int, str], optional: Iterable[int] = ()) -> dict[int, Array]:
        """The columns at these positions, as `Body` reads them. It can be done once."""
        body = Body(self.source, self.delimiter, self.header or [""] * len(self.titles), needed, optional)
        for batch in self.rows:
            body.add(batch)
        return body.columns()


class Top:
    """The first rows of a text, among which its header is looked for."""

    def __init__(self, chunks: Iterable[str], source: str) -> None:
        self.source, self.rows, self._read, self._unread = source, list[Row](), list[Batch](), batches(chunks)
        characters = 0
        for batch in self._unread:
            self._read.append(batch)
            self.rows += batch.rows()
            if len(self.rows) > _HEADER_ROWS and not COMMENT.match(self.rows[-1][1]):
                break
            characters += len(batch.lines) + sum(map(len, batch.lines))
            if len(self.rows) > _TOP_ROWS or characters > _TOP_CHARACTERS:
                if all(COMMENT.match(line) for _, line in self.rows):
                    raise InputError(
                        f"{source}: it starts with more comments and blank lines than the limit of "
                        f"{_TOP_ROWS:,} lines or {_TOP_CHARACTERS / 1e6:g} MB"
                    )
                break

    def titled(self, suffices: Callable[[list[Title]], bool]) -> Sheet | None:
        """Under the last line whose titles suffice, of those before the first row of numbers."""
        found: tuple[int, str, list[str]] | None = None
        for index, (_, line) in enumerate(self.rows[:_HEADER_ROWS]):
            if found and self._starts_rows(line, *found):
                break
            for delimiter in DELIMITERS if len(line) < LONGEST_HEADER else ():
                cells = cells_of(_uncommented(line), delimiter)
                if len(cells) > 1 and suffices([Title.of(cell) for cell in dict.fromkeys(cells)]):
                    found = index, delimiter, cells
                    break
        return self._under(*found) if found else None

    def _starts_rows(self, line: str, index: int, delimiter: str, header: list[str]) -> bool:
        if COMMENT.match(line):
            return False
        ways = layouts(Layout(delimiter, header), self.rows[index][1], line)
        return any(map(numeric, cells_of(line, delimiter))) or any(layout.fits(line) for layout in ways)

    def without_header(self, message: str) -> InputError:
        """The error for a text in which no header was found. A line that was too long to search is the likely cause."""
        if not self.rows:
            return InputError(f"{self.source}: the file is empty")
        number, line = max(self.rows[:_HEADER_ROWS], key=lambda row: len(row[1]))
        _require_few(len(re.findall(r"[^\s,;|]+", line)), self.source)
        if len(line) >= LONGEST_HEADER:
            message += f"; line {number} is longer than the limit of {LONGEST_HEADER:,} characters for titles"
        return InputError(f"{self.source}: {message}")

    def bare(self, width: int) -> Sheet | None:
        """If the first line that is no comment holds just so many numbers."""
        for index, (_, line) in enumerate(self.rows):
            if not COMMENT.match(line):
                found = _numbers_in(line)
                return self._sheet(index, found[0], [Title("")] * width, []) if found and found[1] == width else None
        return None

    def first_numbers(self) -> Sheet | None:
        """From the first row of numbers on, under whatever titles stand over it."""
        for index, (_, line) in enumerate(self.rows):
            if not COMMENT.match(line) and (found := _numbers_in(line)):
                delimiter, width = found
                above = None
                for higher in reversed(range(max(index - 3, 0), index)):
                    cells = cells_of(_uncommented(self.rows[higher][1]), delimiter)
                    if len(cells) == width and not (above and COMMENT.match(self.rows[higher][1])):
                        above = higher, delimiter, cells
                return self._under(*above) if above else self._sheet(index, delimiter, [Title("")] * width, [])
        return None

    def _under(self, index: int, own: str, cut: list[str]) -> Sheet:
        """The sheet under a line of titles, which its `own` delimiter has `cut`; and under units, if they follow."""
        _require_few(len(cut), self.source)
        below = islice((line for _, line in self.rows[index + 1 :] if not COMMENT.match(line)), _SAMPLE)
        delimiter, header = best_layout(Layout(own, cut), self.rows[index][1], list(below))
        titles, start = [Title.of(cell) for cell in header], index + 1
        for position, (number, line) in enumerate(self.rows[start:], start):
            if is_rule(_uncommented(line)) or cells_of(_uncommented(line), own) == cut or _UNITS.match(line):
                continue
            # Units may be set apart as the titles are, or as the numbers are.
            marks = (mark for mark in ";|," if mark in line and mark in (own, delimiter))
            if units := _unit_row(line, next(marks, own if own == delimiter else " "), len(titles)):
                titles = [Title(title.name, title.unit or unit) for title, unit in zip(titles, units, strict=True)]
                start = position + 1
            elif COMMENT.match(line) and re.match(r"\s*(\[[^\]]*\]\s*){2}", _uncommented(line)):
                raise InputError(f"{self.source}, line {number}: give a unit for each column, or [] for none")
            elif COMMENT.match(line):
                continue
            break
        sheet = self._sheet(start, delimiter, titles, header)
        sheet.preamble.remove(self.rows[index])
        return sheet

    def _sheet(self, start: int, delimiter: str, titles: list[Title], header: list[str]) -> Sheet:
        while start < len(self.rows) and COMMENT.match(self.rows[start][1]):
            start += 1
        preamble = self.rows[:start]
        for number, line in preamble:
            # A comment that lists each column's unit, as our own CSV files have.
            if match := _UNITS.match(line):
                if len(units := re.findall(r"[^\s,;]+", match[1])) == len(titles):
                    titles = [Title(t.name, t.unit or u.strip("[]")) for t, u in zip(titles, units, strict=True)]
                    break
                if re.search(r"(?i)\b(si|mks|kg|k?ev|pa|atm|bar)\b", match[1]):
                    raise InputError(
                        f"{self.source}, line {number}: give a unit for each column, here or as in 'rho (kg/m3)'"
                    )
        return Sheet(self.source, titles, self._after(preamble[-1][0] if preamble else 0), delimiter, header, preamble)

    def _after(self, number: int) -> Iterator[Batch]:
        return chain((batch.after(number) for batch in self._read), self._unread)


def _uncommented(line: str) -> str:
    return line[comment.end() :] if (comment := COMMENT.match(line)) else line


def _numbers_in(line: str) -> tuple[str, int] | None:
    """The delimiter and the count, if the line holds several numbers and nothing else."""
    for delimiter in DELIMITERS:
        if len(cells := cells_of(line, delimiter)) > 1 and all(map(numeric, cells)):
            return delimiter, len(cells)
    return None


def _unit_row(line: str, delimiter: str, width: int) -> list[str] | None:
    """A unit for each column, if the line has them and no number. In a comment, one must be unmistakable."""
    text = _uncommented(line)
    cells = re.findall(r"\[[^\]]{0,200}\]|\([^)]{0,200}\)|\S+", text) if delimiter == " " else cells_of(text, delimiter)
    if not COMMENT.match(line) and delimiter != " ":
        cells += [""] * (width - len(cells))
    if len(cells) < width or any(cells[width:]):
        return None
    if any(cell != "1" and (numeric(cell) or _NEARLY_A_NUMBER.fullmatch(cell)) for cell in cells):
        return None
    if "1" in cells and not any(re.search("[/K]|eV", cell) for cell in cells):
        return None
    if COMMENT.match(line) and not any(map(_PLAINLY_A_UNIT.fullmatch, cells)):
        return None
    return [re.sub(r"^[\[(](.*)[\])]$", r"\1", cell).strip("- ") for cell in cells[:width]]


class Column(NamedTuple):
    title: str
    unit: str
    values: Array


def read_columns(
    chunks: Iterable[str], source: str, identify: Callable[[str], str | None], required: Sequence[str]
) -> dict[str, Column]:
    """The columns that `identify` names by their titles. Without a header there must be just the required ones."""
    top = Top(chunks, source)
    if sheet := top.titled(lambda titles: {identify(title.name) for title in titles} >= {*required}):
        names = [identify(title.name) for title in sheet.titles]
    elif sheet := top.bare(len(required)):
        names = list(required)
    else:
        raise top.without_header(
            f"found no header that names the columns {' and '.join(required)}, nor just those columns"
        )
    wanted = {names.index(name): name for name in names if name}
    refuse_twice(sheet, wanted)
    return {wanted[i]: Column(*sheet.titles[i], values) for i, values in sheet.read(wanted).items()}


def refuse_twice(sheet: Sheet, positions: Iterable[int]) -> None:
    for title in (sheet.titles[position] for position in positions):
        if title.name and sheet.titles.count(title) > 1:
            raise InputError(f"{sheet.source}: the column {quoted(title.name)} is given twice")
