"""Where in memory the slots lie. A place is used again once nothing later reads what it holds."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import accumulate

from hydroeos.thermo.tape.recorder import ONE

Piece = tuple[Sequence[int], Sequence[int], str]
"""Of a program: the slots that it reads, those that it fills, and its operation."""


def _last_uses(pieces: Sequence[Piece]) -> dict[int, int]:
    """For each slot that is read, the last piece that needs it. What a loop takes from outside stays until it ends."""
    first, last, begin = dict[int, int](), dict[int, int](), 0
    for position, (read, filled, operation) in enumerate(pieces):
        for slot in filled:
            first.setdefault(slot, position)
        last.update(dict.fromkeys(read, position))
        if operation == "begin":
            begin = position
        elif operation == "repeat":
            touched = (slot for piece in pieces[begin:position] for slot in (*piece[0], *piece[1]))
            last.update({slot: position for slot in touched if first.get(slot, begin) < begin})
    return last


def places(pieces: Sequence[Piece], pools: Sequence[int] = ()) -> tuple[dict[int, int], int]:
    """A place for each slot that is read, and how many there are. ONE has place 0.

    No place is both read and filled by one piece. `pools` has a number for each piece, and what the pieces of one pool
    fill lies together.
    """
    last, ending = _last_uses(pieces), defaultdict[int, list[int]](list)
    for slot, position in last.items():
        ending[position].append(slot)
    found, free, counts = {ONE: (0, 0)}, defaultdict[int, list[int]](list), Counter({0: 1})
    for position, (_, filled, _) in enumerate(pieces):
        pool = pools[position] if pools else 0
        for slot in filled:
            if slot not in found and slot in last:
                if not free[pool]:
                    free[pool].append(counts[pool])
                    counts[pool] += 1
                found[slot] = pool, free[pool].pop()
        for pool, place in (found[slot] for slot in ending[position] if slot != ONE):
            free[pool].append(place)
    starts = dict(zip(counts, accumulate(counts.values(), initial=0), strict=False))
    return {slot: starts[pool] + place for slot, (pool, place) in found.items()}, counts.total()
