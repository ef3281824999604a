"""The steps that some results need, with the stage at which each is taken and the conditions that call for it."""

from collections.abc import Sequence

from hydroeos.thermo.tape.recorder import ONE, Loop, Recorder, Step

Conditions = frozenset[tuple[int, bool]]
"""The slots of some conditions, and whether each must hold."""


def sources(step: Step) -> list[int]:
    return [source for term in step.terms for source in term[1:] if source != ONE]


class Graph:
    """By slot: the needed `steps`, the `stage` of each, and its `guards`. By number: `loops` and their `loop_guards`.

    Stage 2k + 1 is the body of loop k, and the even stages lie between the loops. A guard has the conditions under
    which a step is needed: one that only the first side of `when(hot, ...)` reads is skipped unless `hot` holds.
    """

    def __init__(self, recorder: Recorder, outputs: Sequence[int]) -> None:
        self._recorded, self.steps, self.loops = recorder.steps, dict[int, Step](), dict[int, Loop]()
        self.outputs = [self._original(slot) for slot in outputs]
        self._gather(recorder.loops)
        self._reads = {slot: sources(step) for slot, step in self.steps.items()}
        self.stage = self._earliest_stages()
        self.guards: dict[int, Conditions] = dict.fromkeys(self.outputs, frozenset())
        self.loop_guards: dict[int, Conditions] = {}
        self._work_backwards()

    def _original(self, slot: int) -> int:
        while self._recorded[slot].operation == "held":
            slot = self._recorded[slot].terms[0][1]
        return slot

    def _gather(self, loops: Sequence[Loop]) -> None:
        """The needed steps and loops, with each `held` copy replaced by its original."""
        originals = {slot: self._original(slot) for slot, step in enumerate(self._recorded) if step.operation == "held"}
        pending, original = list(self.outputs), originals.get
        while pending:
            if (slot := pending.pop()) == ONE or slot in self.steps:
                continue
            step = self._recorded[slot]
            if not originals.keys().isdisjoint(reads := sources(step)):
                step = step._replace(terms=tuple([(c, original(a, a), original(b, b)) for c, a, b in step.terms]))
                reads = sources(step)
            self.steps[slot] = step
            pending += reads
            if step.operation == "carried" and step.source not in self.loops:
                carried, following, going = loops[step.source]
                self.loops[step.source] = Loop(carried, following, going := original(going, going))
                pending += [*carried, *following, going]

    def _earliest_stages(self) -> dict[int, int]:
        """A loop's body is what both depends on its variables and leads to their next values."""
        stage, order = dict[int, int](), sorted(self.steps)
        for number, loop in self.loops.items():
            moving = set(loop.carried)
            for slot in range(loop.carried[0], max(*loop.following, loop.going) + 1):
                if not moving.isdisjoint(self._reads.get(slot, ())):
                    moving.add(slot)
            pending = [*loop.carried, *loop.following, loop.going]
            while pending:
                if (slot := pending.pop()) in moving and slot not in stage:
                    stage[slot] = 2 * number + 1
                    pending += self._reads[slot]
        for slot in order:
            if slot not in stage:
                stage[slot] = (max([stage[source] for source in self._reads[slot]], default=0) + 1) // 2 * 2
        return stage

    def _work_backwards(self) -> None:
        """A step's guard is what all its uses have in common. It is taken as late as they allow."""
        earliest, guards = dict(self.stage), self.guards
        latest = dict.fromkeys(self.outputs, 2 * max(self.loops, default=0) + 2)

        def need(slot: int, guard: Conditions, stage: int) -> None:
            known = guards.get(slot)
            guards[slot] = guard if known is None or known is guard else known & guard
            latest[slot] = min(latest.get(slot, stage), stage)

        def known_by(slot: int, guard: Conditions, stage: int) -> Conditions:
            """Without the conditions that come after this step, unless it is put off to a later stage than theirs."""
            after = (one for one in guard if (earliest[one[0]], one[0]) >= (earliest[slot], slot))
            late = [one for one in after if self.stage[one[0]] >= stage]
            return guard.difference(late) if late else guard

        for slot in sorted(self.steps, key=lambda slot: (earliest[slot], slot), reverse=True):
            stage, step = earliest[slot], self.steps[slot]
            if stage % 2 and stage // 2 not in self.loop_guards:
                loop = self.loops[stage // 2]
                used = [guard for one, guard in guards.items() if one != ONE and earliest[one] == stage]
                self.loop_guards[stage // 2] = known_by(loop.carried[0], frozenset.intersection(*used), stage)
                for one in (*loop.carried, *loop.following, loop.going):
                    need(one, self.loop_guards[stage // 2], stage)
            stage = self.stage[slot] = stage if stage % 2 else latest[slot] // 2 * 2
            guard = guards[slot] = known_by(slot, guards[slot], stage)
            for condition, _ in guard:
                latest[condition] = min(latest[condition], stage)
            if step.operation == "when":
                condition, yes, no = (term[1] for term in step.terms)
                need(condition, guard, stage)
                need(yes, guard | {(condition, True)}, stage)
                need(no, guard | {(condition, False)}, stage)
            else:
                for source in self._reads[slot]:
                    need(source, guard, stage)
