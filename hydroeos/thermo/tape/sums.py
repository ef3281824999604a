"""Rewriting the sums of a graph, in place, so that they take fewer steps."""

from collections import Counter
from collections.abc import Iterator
from itertools import count

from hydroeos.thermo.tape.graph import Conditions, Graph, sources
from hydroeos.thermo.tape.recorder import ONE, Step, Term

ZERO = ((0.0, ONE, ONE),)
"""The terms of a sum that is zero."""
_Addend = tuple[float, int, Conditions]
"""A factor, a slot, and the guard under which their product is added."""


def _uses(graph: Graph) -> Counter[int]:
    uses = Counter(source for step in graph.steps.values() for source in sources(step))
    uses.update([*graph.outputs, *(slot for loop in graph.loops.values() for slot in (*loop.following, loop.going))])
    return uses


def fuse(graph: Graph) -> None:
    """A sum takes in the products and the one other sum that only it reads.

    That other sum comes first, so the order of the additions, and with it any cancellation, stays as written.
    """
    steps, uses = graph.steps, _uses(graph)
    for slot in sorted(steps):
        if (step := steps[slot]).operation != "sum":
            continue
        first: tuple[Term, ...] = ()
        rest: list[Term] = []
        for term in step.terms:
            constant, left, right = term
            inner = steps.get(left) if right == ONE and uses[left] == 1 else None
            if not inner or inner.operation != "sum" or graph.stage[left] != graph.stage[slot]:
                rest.append(term)
            elif len(inner.terms) == 1:
                rest += [(constant * factor, a, b) for factor, a, b in steps.pop(left).terms]
            elif not first and len(step.terms) <= 2 and abs(constant) == 1:
                first = tuple([(constant * factor, a, b) for factor, a, b in steps.pop(left).terms])
            else:
                rest.append(term)
        steps[slot] = Step("sum", (*first, *rest))


def keep_running_totals(graph: Graph) -> None:
    """In a sum of several `when`s, each side joins a running total, under its own conditions.

    So an element that is absent, or a stage that is empty, costs nothing: not even the adding of its zeros.
    Each side becomes an `add` step, whose source is the sum, and which that sum reads.
    """
    steps, uses, numbers = graph.steps, _uses(graph), count(max(graph.steps) + 1)

    def is_own(term: Term, whole: int, guard: Conditions, operation: str) -> bool:
        """Whether it is a step of this kind that nothing else reads."""
        _, slot, other = term
        alone = other == ONE and uses[slot] == 1 and steps[slot].operation == operation
        return alone and (graph.stage[slot], graph.guards[slot]) == (graph.stage[whole], guard)

    def taken_apart(whole: int, guard: Conditions) -> list[_Addend]:
        """Takes the `when`s out of a sum, and gives the factor, the slot and the guard of each of their sides."""
        choices = [term for term in steps[whole].terms if is_own(term, whole, guard, "when")]
        steps[whole] = Step("sum", tuple(term for term in steps[whole].terms if term not in choices))
        return [side for factor, slot, _ in choices for side in sides(factor, slot, whole, guard)]

    def sides(factor: float, choice: int, whole: int, guard: Conditions) -> Iterator[_Addend]:
        condition, *both = (term[1] for term in steps.pop(choice).terms)
        for slot, holds in zip(both, (True, False), strict=True):
            own = guard | {(condition, holds)}
            if is_own((factor, slot, ONE), whole, own, "when"):
                yield from sides(factor, slot, whole, own)
                continue
            if is_own((factor, slot, ONE), whole, own, "sum"):
                yield from ((factor * inner, side, within) for inner, side, within in taken_apart(slot, own))
            if slot == ONE or steps[slot].terms not in ((), ZERO) or steps[slot].operation != "sum":
                yield factor, slot, own

    for slot in sorted(steps, reverse=True):
        if slot in steps and steps[slot].operation == "sum":
            guard = graph.guards[slot]
            if sum(is_own(term, slot, guard, "when") for term in steps[slot].terms) > 1:
                adds = []
                for factor, value, own in taken_apart(slot, guard):
                    conditions = ((float(holds), condition, ONE) for condition, holds in sorted(own - guard))
                    adds.append(add := next(numbers))
                    steps[add] = Step("add", ((factor, value, ONE), *conditions), slot)
                    graph.guards[add], graph.stage[add] = own, graph.stage[slot]
                steps[slot] = Step("sum", (*steps[slot].terms, *((1.0, add, ONE) for add in adds)) or ZERO)
    uses = _uses(graph)
    graph.steps = {slot: step for slot, step in steps.items() if uses[slot] or step.operation != "sum"}
