"""The steps that some results need, in an order in which they can be run."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from hydroeos.thermo.tape import sums
from hydroeos.thermo.tape.graph import Conditions, Graph, sources
from hydroeos.thermo.tape.recorder import ONE, Recorder, Step

Guard = tuple[tuple[int, bool], ...]
"""`Conditions` in order, the outermost first."""


class Instruction(NamedTuple):
    """A step, which is needed only where its guard is met.

    Beside the recorder's steps there are `output`; `copy`, which sets a loop's variable; `begin`; `repeat`, which goes
    back to `begin` while its operand holds; `clear`, which sets a running total to zero; and `add`, which adds its
    first term to that total where the others, which are conditions, are met.
    """

    guard: Guard
    slot: int
    step: Step


def members(steps: Iterable[Step], recorded: Sequence[Step]) -> set[int]:
    """The inputs that switch the members of a sum on, as whether an element is present."""
    conditions = (term[1] for step in steps if step.operation == "add" for term in step.terms[1:])
    return {slot for slot in conditions if recorded[slot].operation == "input"}


def _runs(graph: Graph, slots: set[int], switches: set[int]) -> Iterator[tuple[Guard, list[int]]]:
    """Steps with one guard stay together as far as they can, and so do runs that share some conditions.

    The members of a sum, such as its elements, wait until nothing else can be done, so that they are gone through
    as seldom as possible.
    """
    waiting, users = dict[int, int](), defaultdict[int, list[int]](list)
    ready: dict[Conditions, list[int]] = defaultdict(list)
    for slot in sorted(slots):
        before = slots.intersection([*sources(graph.steps[slot]), *(one for one, _ in graph.guards[slot])])
        for source in before:
            users[source].append(slot)
        waiting[slot] = len(before)
        if not before:
            ready[graph.guards[slot]].append(slot)
    guard, switched_on = Conditions(), {(slot, True) for slot in switches}
    while ready:
        ranks = {one: (len(one & switched_on - guard), -len(one & guard), len(one), ready[one][0]) for one in ready}
        guard = min(ranks, key=ranks.__getitem__)
        queue, run = ready[guard], []
        while queue:
            run.append(slot := heappop(queue))
            for user in users[slot]:
                waiting[user] -= 1
                if not waiting[user]:
                    heappush(ready[graph.guards[user]], user)
        del ready[guard]
        yield tuple(sorted(guard)), run


def _in_order(graph: Graph, slots: set[int], switches: set[int]) -> Iterator[Instruction]:
    """Those of one stage. The running total of sum k has slot -k, and is cleared just before its first run."""
    started = set[int]()
    for guard, run in _runs(graph, slots, switches):
        instructions = []
        for slot in run:
            step = graph.steps[slot]
            if step.operation == "add":
                if (slot := -step.source) not in started:
                    started.add(slot)
                    yield Instruction(tuple(sorted(graph.guards[-slot])), slot, Step("clear", sums.ZERO))
            elif -slot in started:
                others = (term for term in step.terms if term[1] == ONE or graph.steps[term[1]].operation != "add")
                step = Step("sum", (*others, (1.0, -slot, ONE)))
            instructions.append(Instruction(guard, slot, step))
        yield from instructions


def schedule(recorder: Recorder, outputs: Sequence[int]) -> list[Instruction]:
    """An `output` instruction has the number of its result as its source."""
    graph = Graph(recorder, outputs)
    sums.fuse(graph)
    sums.keep_running_totals(graph)
    switches = members(graph.steps.values(), recorder.steps)
    stages, rows = defaultdict[int, set[int]](set), defaultdict[int, list[int]](list)
    for slot, step in graph.steps.items():
        if step.operation != "carried":
            stages[graph.stage[slot]].add(slot)
    for row, slot in enumerate(graph.outputs):
        rows[slot].append(row)

    def unary(guard: Guard, slot: int, operation: str, operand: int, source: int = 0) -> Instruction:
        return Instruction(guard, slot, Step(operation, ((1.0, operand, ONE),), source))

    order: list[Instruction] = []
    for stage, slots in sorted(stages.items()):
        if stage % 2:
            loop, guard = graph.loops[stage // 2], tuple(sorted(graph.loop_guards[stage // 2]))
            order += [unary(guard, slot, "copy", graph.steps[slot].terms[0][1]) for slot in loop.carried]
            order += [Instruction((), ONE, Step("begin", ())), *_in_order(graph, slots, switches)]
            order += [unary(guard, slot, "copy", new) for slot, new in zip(loop.carried, loop.following, strict=True)]
            order.append(unary(guard, ONE, "repeat", loop.going))
            continue
        for instruction in _in_order(graph, slots, switches):
            order.append(instruction)
            order += [unary((), ONE, "output", instruction.slot, row) for row in rows.pop(instruction.slot, ())]
    return order + [unary((), ONE, "output", slot, row) for slot, those in rows.items() for row in those]
