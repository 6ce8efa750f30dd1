"""The tempo of each beat, where it changes gradually or is humanised."""

import random
from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate

from .song import Position, Song, Tempo

_SEED = 1999


def played_tempos(song: Song) -> Iterator[tuple[Position, float]]:
    """Each change of speed, in quarters a minute. The same song always gives the same variations."""
    numbers = song.bar_numbers
    lengths = [song.quarters(number) for number in numbers]
    starts = list(accumulate(lengths, initial=Fraction(0)))

    def quarters_to(position: Position) -> Fraction:
        beyond = max(position.bar - numbers.stop, 0) * song.full_quarters(numbers.stop)
        return starts[min(max(position.bar - numbers.start, 0), len(numbers))] + beyond + position.quarters

    def bpm_at(tempo: Tempo, quarters: Fraction) -> float:
        if tempo.goal is None or tempo.target is None:
            return tempo.bpm
        begin, end = quarters_to(tempo.position), quarters_to(Position(tempo.target, Fraction(0)))
        return (
            tempo.goal
            if quarters >= end
            else tempo.bpm + (tempo.goal - tempo.bpm) * float((quarters - begin) / (end - begin))
        )

    chance = random.Random(_SEED)
    changes: dict[int, set[Fraction]] = {}
    for tempo in song.tempos:
        changes.setdefault(tempo.position.bar, set()).add(tempo.position.quarters)
    last = None
    for number, length in zip(numbers, lengths, strict=True):
        beat = song.beat_quarters(number)
        beats = {beat * index for index in range(min(-(-length // beat), 1000))}
        for quarters in sorted(beats | {each for each in changes.get(number, ()) if each < length}):
            position = Position(number, quarters)
            tempo = song.tempo(position)
            # A beat takes the tempo of its middle, so that the whole change lasts as long as a smooth one.
            bpm = bpm_at(tempo, quarters_to(position) + beat / 2) * (1 + tempo.random * chance.uniform(-1, 1))
            if (speed := round(bpm * beat, 4)) != last:
                last = speed
                yield position, speed
