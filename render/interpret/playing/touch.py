"""The expressive rules that act on single notes: how hard each is struck, and how long it is held."""

from ..course import Played, Tone, Visit
from ..phrases import Phrases
from ..weights import Weights
from ..written import SAME_PLACE

_ACCENTS = {"acc": 16, "marc": 22, "acc-soft": 8, "acc-inv": 16, "acc-long": 16, "stress": 8, "unstress": -8, "ten": 4}
_HELD_SHARES = {"stacciss": 0.3, "spicc": 0.35, "stroke": 0.35, "stacc": 0.5, "marc": 0.75, "ten": 1.0}
ARTICULATIONS = frozenset({*_ACCENTS, *_HELD_SHARES})
"""Those that are played."""

_PORTATO_SHARE = 0.75
_PLAIN_SHARE, _PLAIN_GAP_MS = 0.93, 45
_SLUR_END_SHARE, _SLUR_END_GAP_MS = 0.8, 110
_BREATH_SHARE, _BREATH_GAP_MS = 0.65, 180
_LEGATO_OVERLAP_MS = 12
_SHORTEST_SHARE = 0.1
_MELODY, _ACCOMPANIMENT = 7, -5
_PHRASE_SWELL = 5
_DOWNBEAT, _OFFBEAT = 3, -2
_SLUR_END = -4
_ECHO, _RETURN = -8, 4
_QUICK_GRACE = -8


class Touch:
    def __init__(self, phrases: Phrases, weights: Weights) -> None:
        self._phrases = phrases
        self._weights = weights
        self._by_place: dict[tuple[Visit, float], float] = {}

    def stress(self, played: Played) -> float:
        """What to add to the velocity of every note of an event."""
        weights, event = self._weights, played.event
        place = played.visit, event.onset
        if place not in self._by_place:
            self._by_place[place] = self._stress_of_place(played)
        stress = self._by_place[place]
        if event.articulations:
            stress += weights.accents * max(sorted(_ACCENTS.get(name, 0) for name in event.articulations), key=abs)
        if event.ends_slur and not event.slurred:
            stress += weights.slurs * _SLUR_END
        if event.grace is not None and not event.grace.on_beat:
            stress += weights.articulation * _QUICK_GRACE
        return stress

    def _stress_of_place(self, played: Played) -> float:
        """A second pass is an echo, and a third comes back stronger."""
        weights, pass_number = self._weights, played.visit.pass_number
        return (
            weights.metre * _metrical_stress(played)
            + weights.phrasing * _PHRASE_SWELL * self._phrases.arch(played.start)
            + weights.repeats * (0 if pass_number == 1 else _RETURN if pass_number % 2 else _ECHO)
        )

    def voicing(self, played: Played, tone: Tone) -> float:
        """What to add to one note: the top of the melody stands above the rest."""
        event = played.event
        if not self._weights.melody:
            return 0
        sings = self._phrases.melody.get(played.visit) == event.voice
        is_top = sings and tone.note.key == max([note.key for note in event.notes])
        return self._weights.melody * (_MELODY if is_top else _ACCOMPANIMENT)

    def release_ms(self, last: Played, written_ms: float) -> float:
        """How long before its written end a note is let go. Under a slur it is negative: the notes overlap."""
        weights, event = self._weights, last.event
        if event.grace is not None or not (weights.articulation or weights.slurs or weights.breaths):
            return 0
        shares = [_HELD_SHARES[name] for name in event.articulations if name in _HELD_SHARES]
        if shares:
            is_portato = "stacc" in event.articulations and ("ten" in event.articulations or event.slurred)
            early_ms = weights.articulation * written_ms * (1 - (_PORTATO_SHARE if is_portato else min(shares)))
        elif event.slurred and weights.slurs:
            early_ms = -weights.slurs * _LEGATO_OVERLAP_MS
        elif event.ends_slur and weights.slurs:
            early_ms = weights.slurs * min(written_ms * (1 - _SLUR_END_SHARE), _SLUR_END_GAP_MS)
        else:
            early_ms = weights.articulation * min(written_ms * (1 - _PLAIN_SHARE), _PLAIN_GAP_MS)
        if event.breath and weights.breaths:
            early_ms = max(early_ms, weights.breaths * min(written_ms * (1 - _BREATH_SHARE), _BREATH_GAP_MS))
        return min(early_ms, written_ms * (1 - _SHORTEST_SHARE))


def _metrical_stress(played: Played) -> float:
    bar = played.visit.bar
    onset = played.event.onset + bar.missing
    if bar.metre is None:
        return 0
    if onset < SAME_PLACE:
        return _DOWNBEAT
    return 0 if (onset + SAME_PLACE) % float(bar.pulse[0]) < 2 * SAME_PLACE else _OFFBEAT
