"""The text files of published constants that lie beside the code."""

import re
from pathlib import Path

_FOLDER = Path(__file__).parent / "data"


def records(name: str) -> list[list[str]]:
    """The words of each record. An indented line continues the record before it, and # starts a comment line."""
    text = re.sub(r"(?m)^#.*\n", "", (_FOLDER / name).read_text(encoding="ascii"))
    return [record.split() for record in re.split(r"\n(?=\S)", text) if record.strip()]


def numbers(words: list[str]) -> list[list[float]]:
    """Entries such as 5/0.25 as lists of numbers."""
    return [[float(part) for part in word.split("/")] for word in words]
