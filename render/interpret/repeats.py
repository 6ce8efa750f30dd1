"""Which repeat signs and endings belong together. Bars are counted by their place in the list of signs."""

from dataclasses import dataclass, field
from itertools import groupby

from ...model.limits import MAX_BARS
from .written import Ending, Signs


@dataclass(eq=False, slots=True)
class Repeat:
    """A passage from `first` to `last` that is played `times` times, going back after each bar in `turns`.

    `endings` gives, for each bar under an ending, the passes on which it is played.
    """

    first: int
    last: int
    times: int
    turns: set[int]
    after_jump: bool = False
    endings: dict[int, frozenset[int]] = field(default_factory=dict)

    def lies_within(self, other: "Repeat") -> bool:
        """Never true both ways round, or two repeats could restart each other for ever."""
        return (
            other.first <= self.first
            and self.last <= other.last
            and (self.first, self.last) != (other.first, other.last)
        )


@dataclass(eq=False, slots=True)
class _Bracket:
    ending: Ending
    passes: frozenset[int]
    first: int
    last: int


def find_repeats(signs: list[Signs]) -> list[Repeat]:
    """The repeats of a movement. Of two that end on one bar, the inner comes first."""
    groups = {group[0].first: group for group in _ending_groups(signs)}
    repeats: list[Repeat] = []
    starts: list[int] = []
    turns: set[int] = set()
    after_previous = 0
    for index, bar in enumerate(signs):
        if group := groups.get(index):
            first = starts.pop() if starts else after_previous
            repeats.append(_with_endings(first, group, signs, enclosed=bool(starts)))
            turns |= repeats[-1].turns
        if bar.repeat_start:
            starts.append(index)
        if bar.repeat_end and index not in turns:
            first = starts.pop() if starts else after_previous
            repeats.append(Repeat(first, index, bar.times or 2, {index}, bar.after_jump))
        if bar.repeat_end or (bar.ending and not any(later.ending for later in signs[index + 1 : index + 2])):
            after_previous = index + 1
    return sorted(repeats, key=lambda repeat: repeat.last - repeat.first)


def _ending_groups(signs: list[Signs]) -> list[list[_Bracket]]:
    """The endings, in sets that close the same repeat."""
    groups: list[list[_Bracket]] = []
    for ending, run in groupby(range(len(signs)), key=lambda index: signs[index].ending):
        bars = list(run)
        if ending is None:
            continue
        if groups and _is_broken_off(groups[-1][-1], ending, bars[0], signs):
            groups[-1][-1].last = bars[-1]
            continue
        group = groups[-1] if groups and _continues(groups[-1], ending, bars[0], bars[-1], signs) else []
        if group:
            _extend(group[-1], bars[0], ending, signs)
        else:
            groups.append(group)
        passes = ending.passes or frozenset({max(group[-1].passes) + 1 if group else 1})
        group.append(_Bracket(ending, passes, bars[0], bars[-1]))
    for group in groups:
        if len(group) == 1 and 1 in group[0].passes:
            _extend_to_dots(group[0], signs)
    return [group for group in groups if not _lacks_first_ending(group[0], signs)]


def _lacks_first_ending(bracket: _Bracket, signs: list[Signs]) -> bool:
    """A second ending straight after plain repeat dots is just how the music goes on."""
    return 1 not in bracket.passes and bracket.first > 0 and signs[bracket.first - 1].repeat_end


def _is_broken_off(bracket: _Bracket, ending: Ending, first: int, signs: list[Signs]) -> bool:
    """Whether an ending is only the rest of the one before, as when a bracket is drawn anew on the next system."""
    return ending.passes == bracket.passes and first == bracket.last + 1 and not signs[bracket.last].repeat_end


def _continues(group: list[_Bracket], ending: Ending, first: int, last: int, signs: list[Signs]) -> bool:
    previous = group[-1]
    if any(bar.repeat_start for bar in signs[previous.last + 1 : first]):
        return False
    if not ending.passes:
        return first == previous.last + 1
    if not ending.passes & previous.passes and 1 not in ending.passes:
        return True
    # A refrain may part twice on each pass: first into endings without dots, then into verses that lead back to it.
    undotted = not any(bar.repeat_end for bar in signs[group[0].first : first])
    return undotted and len(group) > 1 and signs[last].repeat_end and not signs[first].repeat_start


def _extend(bracket: _Bracket, next_first: int, following: Ending, signs: list[Signs]) -> None:
    """A bracket is often drawn shorter than its ending, which lasts until the next one."""
    if not signs[bracket.last].repeat_end and (1 not in following.passes or not bracket.ending.closed):
        bracket.last = next_first - 1


def _extend_to_dots(bracket: _Bracket, signs: list[Signs]) -> None:
    if bracket.ending.closed:
        return
    for index in range(bracket.last, len(signs)):
        if index > bracket.last and (signs[index].repeat_start or signs[index].ending):
            return
        if signs[index].repeat_end:
            bracket.last = index
            return


def _with_endings(first: int, group: list[_Bracket], signs: list[Signs], *, enclosed: bool) -> Repeat:
    repeat = Repeat(first, group[-1].last, max(max(bracket.passes) for bracket in group), set())
    closing: dict[int, _Bracket] = {number: bracket for bracket in group for number in bracket.passes}
    for bracket in group:
        repeat.endings.update(dict.fromkeys(range(bracket.first, bracket.last + 1), bracket.passes))
    for bracket in dict.fromkeys(closing.values()):
        last, number = signs[bracket.last], max(bracket.passes)
        opens_its_own = any(bar.repeat_start for bar in signs[bracket.first : bracket.last + 1])
        if number < max(closing):
            goes_back = last.jump is None or last.repeat_end
        else:
            # Dots on the last ending close another repeat if one is open, and otherwise ask for a further pass.
            goes_back = 1 in bracket.passes or (last.repeat_end and not opens_its_own and not enclosed)
        if goes_back or min(bracket.passes) < number:
            repeat.turns.add(bracket.last)
            repeat.times = max(repeat.times, number + (goes_back and not last.times), last.times)
            repeat.after_jump |= last.after_jump
    # A pass that has no ending of its own, and is not the last, must go back through the first.
    unnumbered = frozenset(range(1, min(repeat.times, MAX_BARS + 1))) - closing.keys()
    if group[0].last in repeat.turns:
        repeat.endings.update(dict.fromkeys(range(group[0].first, group[0].last + 1), group[0].passes | unnumbered))
    return repeat
