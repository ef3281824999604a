"""The error raised for bad input, and the wording its messages share."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """A config, argument or file that cannot be used. The message names the cause."""


def quoted(text: object) -> str:
    """User text as it may appear in a one-line message."""
    text = str(text)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def unknown(kind: str, name: object, known: Iterable[str]) -> str:
    """A message for a name that is not among `known`, with the nearest one that is."""
    known = list(known)
    names = {choice.lower(): choice for choice in known}
    nearest = difflib.get_close_matches(str(name).lower()[:60], names, n=1, cutoff=0.5)
    hint = f"did you mean '{names[nearest[0]]}'? " if nearest else ""
    return f"unknown {kind} {quoted(name)}; {hint}(valid: {', '.join(known)})"
