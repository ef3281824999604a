"""A schedule as plain arrays: what replay.c and the interpreter run, and what the cache keeps."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from hydroeos.thermo.arrays import Array, Real
from hydroeos.thermo.tape.graph import sources
from hydroeos.thermo.tape.places import places
from hydroeos.thermo.tape.recorder import BASIC, ONE, Recorder, Step
from hydroeos.thermo.tape.schedule import Instruction, schedule

OPERATIONS = ("sum", "input", "output", "dot", "skip", "repeat", "copy", "add", "divide", *BASIC)
"""In the order of replay.c."""
_NUMBERS = {name: number for number, name in enumerate(OPERATIONS)}
_NUMBERS |= {"when": _NUMBERS["where"], "begin": _NUMBERS["skip"], "clear": _NUMBERS["sum"]}
_STEP = np.dtype([("operation", "i4"), ("register", "i4"), ("terms", "i4"), ("source", "i4")])
_TERM = np.dtype([("constant", "f8"), ("left", "i4"), ("right", "i4")])
TILE = 32
"""The points in one register. A register is named by its offset in memory."""


class Layout(NamedTuple):
    steps: Array
    terms: Array
    tables: list[Array]
    names: list[str]
    """Of the outputs."""


def _with_skips(order: Sequence[Instruction]) -> list[tuple[int, Step]]:
    """Each slot and its step. A `skip` or a `repeat` has its conditions as terms, and how far to jump as its source."""
    flat: list[tuple[int, Step]] = []
    begin = 0
    for (guard, _), group in groupby(order, lambda one: (one.guard, one.step.operation == "repeat")):
        steps = [(slot, step) for _, slot, step in group]
        conditions = tuple((float(holds), condition, ONE) for condition, holds in guard)
        if steps[0][1].operation == "repeat":
            flat.append((ONE, Step("repeat", conditions + steps[0][1].terms, begin - len(flat))))
            continue
        flat += [(ONE, Step("skip", conditions, len(steps)))] * bool(guard)
        begin = next((len(flat) + i for i, (_, step) in enumerate(steps) if step.operation == "begin"), begin)
        flat += steps
    return flat


def laid_out(recorder: Recorder, outputs: Sequence[tuple[str, Real]]) -> Layout:
    """The steps that lead from a recorder's inputs to some of its numbers, each with a name."""
    flat = _with_skips(schedule(recorder, [recorder.slot(value) for _, value in outputs]))
    place, _ = places([(sources(step), [slot], step.operation) for slot, step in flat])
    at = {slot: TILE * number for slot, number in place.items()}
    steps = np.array([(_NUMBERS[s.operation], at[slot], len(s.terms), s.source) for slot, s in flat], _STEP)
    # A jump passes over terms as well as steps. It keeps their number in place of a register.
    ends = np.cumsum(steps["terms"])
    jumps = np.flatnonzero(np.isin(steps["operation"], [_NUMBERS["skip"], _NUMBERS["repeat"]]))
    steps["register"][jumps] = ends[jumps + steps["source"][jumps]] - ends[jumps]
    terms = np.array([(c, at[a], at[b]) for _, step in flat for c, a, b in step.terms], _TERM)
    return Layout(steps, terms, list(recorder.tables), [name for name, _ in outputs])
