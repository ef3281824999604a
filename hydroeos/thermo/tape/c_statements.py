"""The C statements of one part, and where its numbers lie."""

from collections.abc import Sequence
from itertools import accumulate
from math import isfinite, isnan

from hydroeos.thermo.tape.graph import sources
from hydroeos.thermo.tape.parts import MARKS, parts
from hydroeos.thermo.tape.places import places
from hydroeos.thermo.tape.recorder import ONE, Recorder, Step
from hydroeos.thermo.tape.schedule import Guard, Instruction, members

_FORMS = {
    "copy": "{0}",
    "clear": "0",
    "divide": "{0} / {1}",
    "greater": "{0} > {1}",
    "equal": "{0} == {1}",
    "where": "{0} > 0 ? {1} : {2}",
    "when": "{0} > 0 ? {1} : {2}",
    "absolute": "fabs({0})",
    "maximum": "MAXIMUM({0}, {1})",
    "minimum": "MINIMUM({0}, {1})",
}
"""Any other operation is a function of the same name. A condition is 0 or 1, and `>` is the cheapest test."""
_AGAINST_CONSTANT = {
    "maximum": "{1} > {0} ? {1} : {0}",
    "minimum": "{1} < {0} ? {1} : {0}",
    "fmax": "{0} > {1} ? {0} : {1}",
    "fmin": "{0} < {1} ? {0} : {1}",
}
"""Where only the first can be NaN, each is one instruction."""
_IN_PLACE = ("copy", "clear", "add")


def literal(value: float) -> str:
    if isfinite(value):
        return repr(float(value))
    return "NAN" if isnan(value) else "INFINITY" if value > 0 else "-INFINITY"


class Memory:
    """A number is a local variable within its part. One that another part reads also has a place in the array w."""

    def __init__(self, recorder: Recorder, order: Sequence[Instruction]) -> None:
        self.constants = {ONE: 1.0}
        for _, slot, step in order:
            if step.operation == "sum" and not sources(step):
                self.constants[slot] = sum(term[0] for term in step.terms)
        self.parts = list(parts([one for one in order if one.slot == ONE or one.slot not in self.constants]))
        self.members = members((one.step for one in order), recorder.steps)
        """What belongs to each is kept together, so that the absent ones do not fill the processor's caches."""
        pools = [self.member(part[0].guard) for part in self.parts]
        self.place, self.size = places([self._traffic(part) for part in self.parts], pools)
        self.guards = {slot: frozenset(guard) for guard, slot, _ in order}
        used = sorted({step.source for _, _, step in order if step.operation == "dot"})
        self.tables = [entry for number in used for entry in recorder.tables[number].tolist()]
        self.starts = dict(zip(used, accumulate((recorder.tables[one].size for one in used), initial=0), strict=False))

    def member(self, guard: Guard) -> int:
        """To which a step belongs; or 0."""
        return max((slot for slot, holds in guard if holds and slot in self.members), default=0)

    def _traffic(self, part: list[Instruction]) -> tuple[list[int], list[int], str]:
        own = {slot for _, slot, step in part if step.operation not in _IN_PLACE}
        read = {source for one in part for source in sources(one.step)} | {slot for slot, _ in part[0].guard}
        return sorted(read - own - self.constants.keys()), [one.slot for one in part], part[0].step.operation

    def test(self, slot: int, holds: bool) -> str:
        value = literal(self.constants[slot]) if slot in self.constants else f"w[{self.place[slot]}]"
        return f"{value} > 0" if holds else f"!({value} > 0)"


class Body:
    """The text of a part, with {k[0]}, {k[1]}, ... for its constants and {at[0]}, {at[1]}, ... for its indices."""

    def __init__(self, name: str, memory: Memory, part: list[Instruction]) -> None:
        self._name, self._memory, self._locals = name, memory, dict[int, str]()
        self.constants, self.indices, self._lines = list[float](), list[int](), list[str]()
        self._places: dict[int, str] = {}
        read = {source for one in part for source in sources(one.step)}
        self.first = part[0]
        for _, slot, step in part:
            if step.operation in MARKS:
                self._lines.append(step.operation)
            elif step.operation == "output":
                self._lines.append(f"out[{self._index(step.source)}] = {self._read(step.terms[0][1])};")
            elif step.operation == "add":
                addend = self._expression(Step("sum", step.terms[:1]))
                self._lines.append(f"{self._stored(slot)} += {addend};")
            elif step.operation in _IN_PLACE or slot not in read:
                value = self._expression(step)
                self._lines.append(f"{self._stored(slot)} = {value};")
            else:
                value = self._expression(step)
                self._declare(slot, f"{self._stored(slot)} = {value}" if slot in memory.place else value)
        self.text = "".join(f"    {line}\n" for line in self._lines)

    def _constant(self, value: float) -> str:
        self.constants.append(float(value))
        return f"{{k[{len(self.constants) - 1}]}}"

    def _index(self, value: int) -> str:
        self.indices.append(value)
        return f"{{at[{len(self.indices) - 1}]}}"

    def _stored(self, slot: int) -> str:
        if slot not in self._places:
            self._places[slot] = f"w[{self._index(self._memory.place[slot])}]"
        return self._places[slot]

    def _declare(self, slot: int, value: str) -> None:
        self._locals[slot] = f"v{len(self._lines)}"
        self._lines.append(f"const double {self._locals[slot]} = {value};")

    def _read(self, slot: int) -> str:
        if slot in self._memory.constants:
            value = self._memory.constants[slot]
            return literal(value) if value in (0, 1) else self._constant(value)
        return self._locals.get(slot) or self._stored(slot)

    def _expression(self, step: Step) -> str:
        if step.operation == "sum":
            text = ""
            for constant, *slots in step.terms:
                factors = [self._read(slot) for slot in slots if slot != ONE]
                factors[:0] = [self._constant(constant)] if abs(constant) != 1 or not factors else []
                text += (" - " if constant == -1 and slots[0] != ONE else " + ") + " * ".join(factors)
            return text[3:] if text[1] == "+" else text[1:]
        if step.operation == "input":
            return f"in[{self._index(step.source)}]"
        operands = [self._read(slot) for _, slot, _ in step.terms]
        if step.operation == "dot":
            row, start = f"row{len(self._lines)}", self._constant(self._memory.starts[step.source] + step.terms[0][0])
            self._lines.append(f"const double *{row} = {self._name}_tables + (long)({start} + {operands[0]});")
            return " + ".join(f"{row}[{k}] * {weight}" for k, weight in enumerate(operands[1:]))
        form = _FORMS.get(step.operation)
        if step.operation in _AGAINST_CONSTANT and step.terms[1][1] in self._memory.constants:
            form = _AGAINST_CONSTANT[step.operation]
        return form.format(*operands) if form else f"{step.operation}({', '.join(operands)})"
