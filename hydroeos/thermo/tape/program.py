"""Running recorded steps on many points."""

import ctypes
from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from hydroeos import native
from hydroeos.errors import warn_miscompiled
from hydroeos.thermo.jet import Array, Real
from hydroeos.thermo.tape import proof
from hydroeos.thermo.tape.interpreter import interpret
from hydroeos.thermo.tape.recorder import BASIC, ONE, Recorder, Step
from hydroeos.thermo.tape.schedule import Instruction, places, schedule, sources

_NAMES = ("sum", "input", "output", "dot", "skip", "repeat", "copy", "divide", *BASIC)
_OPERATIONS = {name: number for number, name in enumerate(_NAMES)}
"""In the order of replay.c."""
_OPERATIONS |= {"when": _OPERATIONS["where"], "begin": _OPERATIONS["skip"]}
_STEP = np.dtype([("operation", "i4"), ("register", "i4"), ("terms", "i4"), ("source", "i4")])
_TERM = np.dtype([("constant", "f8"), ("left", "i4"), ("right", "i4")])
_TILE = 32


class Shared:
    """values[..., index], without the copy: for a few columns that many points share, such as their isotherm's.

    The index is trusted. `recorded.shared` checks it once.
    """

    def __init__(self, values: Array, index: Array) -> None:
        self.values, self.index = np.ascontiguousarray(values), np.ascontiguousarray(index, np.int64)
        self.shape = (*values.shape[:-1], index.size)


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


class Program:
    """The steps that lead from a recorder's inputs to some of its numbers."""

    def __init__(self, recorder: Recorder, outputs: Sequence[Real]) -> None:
        self._order = schedule(recorder, [recorder.slot(value) for value in outputs])
        self._outputs, self._kept = len(outputs), list(recorder.tables)
        flat = _with_skips(self._order)
        self._place, self._registers = places([(sources(step), [slot], step.operation) for slot, step in flat])
        at = {slot: _TILE * place for slot, place in self._place.items()}
        steps = np.array([(_OPERATIONS[s.operation], at[slot], len(s.terms), s.source) for slot, s in flat], _STEP)
        # A jump passes over terms as well as steps. It keeps their number in place of a register.
        ends = np.cumsum(steps["terms"])
        jumps = np.flatnonzero(np.isin(steps["operation"], [_OPERATIONS["skip"], _OPERATIONS["repeat"]]))
        steps["register"][jumps] = ends[jumps + steps["source"][jumps]] - ends[jumps]
        terms = np.array([(c, at[a], at[b]) for _, step in flat for c, a, b in step.terms], _TERM)
        tables = np.array([(table.ctypes.data, table.size) for table in self._kept], np.int64)
        self._layout = steps, terms, tables
        self._addresses = [part.ctypes.data for part in self._layout]

    def __call__(self, *inputs: Real) -> Array:
        """At numbers or arrays that broadcast. The result has a first axis for the outputs."""
        shape = np.broadcast_shapes(*{np.shape(value) for value in inputs})
        given = np.empty((len(inputs), *shape))
        for number, value in enumerate(inputs):
            given[number] = value
        given = given.reshape(len(inputs), -1)
        if loop := compiled():
            start, stride = given.ctypes.data, given.strides[0]
            result = self._replay(loop, [(start + i * stride, 1, 0) for i in range(len(inputs))], given.shape[1])
        else:
            result = np.empty((self._outputs, given.shape[1]))
            with np.errstate(all="ignore"):
                interpret(self._order, self._place, self._kept, given, result)
        return result.reshape(self._outputs, *shape)

    def run(self, loop: Any, inputs: Sequence[Array | Shared], size: int) -> Array:
        """At arrays whose last axis has this size, or size 1. The result has a row for each output."""
        arrays = [np.asarray(one.values if isinstance(one, Shared) else one, float) for one in inputs]
        rows: list[tuple[int, int, int]] = []
        for given, array in zip(inputs, arrays, strict=True):
            if given.shape[-1] not in (1, size):
                raise ValueError(f"an array of shape {given.shape} does not belong to {size} points")
            starts = [array.ctypes.data]
            for length, stride in zip(array.shape[:-1], array.strides, strict=False):
                starts = [start + i * stride for start in starts for i in range(length)]
            index = given.index.ctypes.data if isinstance(given, Shared) else 0
            rows += [(start, array.strides[-1] // 8 * (array.shape[-1] > 1), index) for start in starts]
        return self._replay(loop, rows, size)

    def _replay(self, loop: Any, rows: Sequence[tuple[int, int, int]], size: int) -> Array:
        result, memory = np.empty((self._outputs, size)), np.empty(_TILE * self._registers + 8)
        (steps, terms, tables), inputs, start = self._addresses, np.array(rows, np.int64), memory.ctypes.data
        length = self._layout[0].size
        loop(size, length, steps, terms, inputs.ctypes.data, tables, result.ctypes.data, start + -start % 64)
        return result


def on_arrays(formula: Callable[..., Sequence[Real]], *inputs: Real) -> Array:
    """The results of a function of one point, at arrays that broadcast. It is recorded anew for each call."""
    recorder = Recorder()
    return Program(recorder, formula(*(recorder.input() for _ in inputs)))(*inputs)


def _replayed(loop: Any, formula: proof.Formula, a: Array, b: Array) -> Array:
    recorder = Recorder()
    return Program(recorder, formula(recorder.input(), recorder.input())).run(loop, [a, b], a.size)


def proved(path: Path) -> Any:
    """The loop in a library that was built from replay.c; or None if it is missing, or computes wrongly."""
    if not (library := native.load(path)):
        return None
    loop = library.replay
    loop.restype, loop.argtypes = None, [ctypes.c_int64] * 2 + [ctypes.c_void_p] * 6
    if flaw := proof.flaw(partial(_replayed, loop)):
        warn_miscompiled(f"the compiled loop gets its {flaw} wrong")
        return None
    return loop


@cache
def compiled() -> Any:
    """The loop that was built at installation; or None, if there is none that is right and as new as replay.c."""
    return proved(native.library_of(Path(__file__).with_name("replay.c")))
