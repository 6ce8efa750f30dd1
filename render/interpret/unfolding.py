"""The order in which the bars of a movement are played."""

from collections import defaultdict
from collections.abc import Callable

from ...model.limits import MAX_BARS, MAX_EVENTS, require_at_most
from .repeats import Repeat, find_repeats
from .written import Jump, Signs

Complain = Callable[[str, int], None]
"""Takes a problem, and the index of the bar that has it."""


def unfold(signs: list[Signs], complain: Complain) -> list[int]:
    """Indexes into `signs`, in playing order. Each jump is taken once, so the walk always ends."""
    return _Walker(signs, complain).walk()


class _Walker:
    def __init__(self, signs: list[Signs], complain: Complain) -> None:
        self._signs = signs
        self._complain = complain
        self._repeats = find_repeats(signs)
        self._passes = dict.fromkeys(self._repeats, 1)
        self._turning: defaultdict[int, list[Repeat]] = defaultdict(list)
        self._ending_of: dict[int, Repeat] = {}
        for repeat in self._repeats:
            self._ending_of.update(dict.fromkeys(repeat.endings, repeat))
            for index in repeat.turns:
                self._turning[index].append(repeat)
        self._begun: list[Repeat] = []
        self._taken: set[tuple[str, int]] = set()
        self._jumped_from: int | None = None
        self._unwritten_fine: int | None = None

    def walk(self) -> list[int]:
        order: list[int] = []
        index = steps = 0
        while index < len(self._signs):
            steps += 1
            require_at_most(steps, 10 * MAX_EVENTS, "bars played or passed over when the repeats are written out")
            repeat = self._ending_of.get(index)
            if repeat and self._passes[repeat] not in repeat.endings[index]:
                index += 1
                continue
            order.append(index)
            require_at_most(len(order), MAX_BARS, "bars when the repeats are written out")
            index = self._after(index)
        for index, bar in enumerate(self._signs):
            if bar.to_coda is not None and ("coda", index) not in self._taken:
                self._complain("To Coda is never taken: no D.C. or D.S. leads back to it", index)
        return order

    def _after(self, index: int) -> int:
        bar = self._signs[index]
        turning = next((repeat for repeat in self._turning[index] if self._passes[repeat] < repeat.times), None)
        may_leave = bar.fine or bar.to_coda is not None or index == self._unwritten_fine
        if may_leave and self._jumped_from is not None and turning is None and self._on_last_pass(index):
            if bar.to_coda is not None and self._take("coda", index) and (coda := self._coda(index)) is not None:
                self._jumped_from = None
                return coda
            if bar.fine and not self._heads_for_coda():
                return len(self._signs)
            if index == self._unwritten_fine:
                after, self._jumped_from = self._jumped_from + 1, None
                return after
        if turning is not None:
            return self._go_back(turning)
        if bar.jump is not None and self._take("jump", index):
            return self._jump(index, bar.jump)
        return index + 1

    def _take(self, kind: str, index: int) -> bool:
        fresh = (kind, index) not in self._taken
        self._taken.add((kind, index))
        return fresh

    def _on_last_pass(self, index: int) -> bool:
        """Fine and To Coda wait for the last pass of the repeats around them, unless they stand in an ending."""
        if index in self._ending_of:
            return True
        around = (repeat for repeat in self._repeats if repeat.first <= index <= repeat.last)
        return all(self._passes[repeat] >= repeat.times for repeat in around)

    def _heads_for_coda(self) -> bool:
        jump = None if self._jumped_from is None else self._signs[self._jumped_from].jump
        return bool(jump and jump.to_coda) and any(bar.to_coda is not None for bar in self._signs)

    def _go_back(self, repeat: Repeat) -> int:
        """The repeats within this one start afresh."""
        while self._begun and self._begun[-1].lies_within(repeat):
            self._passes[self._begun.pop()] = 1
        if repeat not in self._begun[-1:]:
            self._begun.append(repeat)
        self._passes[repeat] += 1
        return repeat.first

    def _jump(self, index: int, jump: Jump) -> int:
        target = 0 if jump.segno is None else self._segno(index, jump.segno)
        self._jumped_from = index
        self._begun.clear()
        for repeat in self._repeats:
            if repeat.first <= index and repeat.last >= target:
                self._passes[repeat] = 1 if jump.with_repeats or repeat.after_jump else repeat.times
        # A minuet's D.C. often has no Fine, since every player knows to stop before the trio.
        self._unwritten_fine = None
        passage = self._signs[target : index + 1]
        if not any(bar.fine or bar.to_coda is not None for bar in passage):
            ends = (at for at in range(target, index) if self._signs[at + 1].trio or self._signs[at].final)
            self._unwritten_fine = next(ends, None)
        return target

    def _segno(self, index: int, label: str) -> int:
        signs = [at for at, bar in enumerate(self._signs) if bar.segno is not None]
        signs = [at for at in signs if label and self._signs[at].segno == label] or signs
        if not signs:
            self._complain("D.S. has no segno, so it goes back to the start", index)
        # The sign is often printed again beside the words that send the player to it.
        return max([at for at in signs if at < index] or signs[:1] or [0])

    def _coda(self, index: int) -> int | None:
        assert self._jumped_from is not None
        signs = [at for at, bar in enumerate(self._signs) if bar.coda is not None]
        signs = [at for at in signs if self._signs[at].coda == self._signs[index].to_coda] or signs
        later = [at for at in signs if at > self._jumped_from] or [at for at in signs if at > index]
        if not signs:
            self._complain("To Coda has no coda to go to, so the music goes straight on", index)
        elif not later or later[0] <= self._jumped_from:
            self._complain("the coda stands before the jump that leads to it; each jump is taken once", index)
        return next(iter(later or signs), None)
