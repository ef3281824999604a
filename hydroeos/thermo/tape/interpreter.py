"""Running a schedule in NumPy, where there is no compiled loop."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hydroeos.thermo.jet import Array
from hydroeos.thermo.tape.constructs import dot
from hydroeos.thermo.tape.recorder import ONE
from hydroeos.thermo.tape.schedule import Guard, Instruction


def interpret(
    order: Sequence[Instruction], place: Mapping[int, int], tables: Sequence[Array], inputs: Array, results: Array
) -> None:
    """`inputs` and `results` have a row for each. One point is run on scalars, which are several times as quick."""
    memory: list[Any] = [np.float64(1)] * (max(place.values()) + 1)
    columns = inputs[:, 0] if inputs.shape[1] == 1 else inputs

    def met(guard: Guard) -> bool:
        points = np.True_
        for condition, holds in guard:
            points = points & ((memory[place[condition]] != 0) == holds)
        return bool(points.any())

    position, begin, guard, needed = 0, 0, Guard(), True
    while position < len(order):
        own, slot, (operation, terms, source) = order[position]
        position += 1
        if operation == "begin":
            begin, guard, needed = position, (), True
        elif operation == "repeat":
            position, guard, needed = begin if met((*own, (terms[0][1], True))) else position, (), True
        elif own != guard:
            guard, needed = own, met(own)
        if not needed or operation in ("begin", "repeat"):
            continue
        if operation == "sum":
            value = None
            for constant, left, right in terms:
                term = memory[place[left]] if constant == 1 else constant * memory[place[left]]
                term = term if right == ONE else term * memory[place[right]]
                value = term if value is None else value + term
            memory[place[slot]] = value
            continue
        operands = [memory[place[term[1]]] for term in terms]
        if operation == "output":
            results[source] = operands[0]
        elif operation == "input":
            memory[place[slot]] = columns[source]
        elif operation == "copy":
            memory[place[slot]] = operands[0]
        elif operation == "dot":
            memory[place[slot]] = dot(source, tables[source], operands[0], operands[1:], int(terms[0][0]))
        else:
            memory[place[slot]] = getattr(np, "where" if operation == "when" else operation)(*operands) * 1.0
