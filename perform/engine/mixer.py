"""Which tracks are heard, how loud, and on which port and channel."""

from collections import Counter
from dataclasses import dataclass

from ..places import find_voices
from .compiled import CompiledLayer
from .settings import Mix, Settings


@dataclass(slots=True)
class Strip:
    """One track's mix. `port` is as asked for and `output` the one used. `channel` None leaves channels as written.

    A track with its channels to itself is turned down by controller 7, which reaches notes that already sound. One
    that shares a channel can only be turned down by `velocity_gain`.
    """

    muted: bool
    solo: bool
    port: int
    volume: float = 1.0
    channel: int | None = None
    output: int = 0
    audible: bool = True
    velocity_gain: float = 1.0


class Mixer:
    """`gains` are the factors for controller 7, by output and channel.

    `stepped` are the tracks whose onsets take a hit: those that are heard, or all if none is, lest the music run away.
    """

    def __init__(self, layer: CompiledLayer, settings: Settings) -> None:
        self._layer = layer
        self._outputs = settings.outputs
        self.strips = [Strip(track.muted, track.solo, track.port) for track in layer.tracks]
        self.gains: dict[tuple[int, int], float] = {}
        self.stepped: list[int] = []
        self.apply(*settings.mix)

    def apply(self, *mixes: Mix) -> None:
        for mix in mixes:
            for track in find_voices(self._layer, mix.voices):
                for field in ("muted", "solo", "volume", "port", "channel"):
                    if (value := getattr(mix, field)) is not None:
                        setattr(self.strips[track], field, value)
        soloing = any(strip.solo for strip in self.strips)
        for strip in self.strips:
            strip.output = strip.port % self._outputs
            strip.audible = not strip.muted and (strip.solo or not soloing)
        playing = [number for number, track in enumerate(self._layer.tracks) if track.steps]
        self.stepped = [track for track in playing if self.strips[track].audible] or playing
        users = Counter(place for track in range(len(self.strips)) for place in self.channels_of(track))
        self.gains = {}
        for track, strip in enumerate(self.strips):
            places = self.channels_of(track)
            shared = any(users[place] > 1 for place in places)
            strip.velocity_gain = strip.volume if shared else 1.0
            if not shared and strip.volume != 1:
                self.gains |= dict.fromkeys(places, strip.volume)

    def channels_of(self, track: int) -> list[tuple[int, int]]:
        """The outputs and channels on which a track's notes sound."""
        strip, channels = self.strips[track], self._layer.tracks[track].channels
        if strip.channel is not None:
            return [(strip.output, strip.channel)]
        return [(strip.output, channel) for channel in channels]

    def routed(self, track: int, message: bytes) -> tuple[int, bytes]:
        """The output for one of a track's messages, and the message on its channel there."""
        strip = self.strips[track]
        if strip.channel is None or message[0] >= 0xF0:
            return strip.output, message
        return strip.output, bytes((message[0] & 0xF0 | strip.channel,)) + message[1:]

    def as_mix(self) -> tuple[Mix, ...]:
        """The present mix as settings, for the tracks where it differs from the score's."""
        return tuple(
            Mix(str(number), strip.muted, strip.solo, strip.volume, strip.port, strip.channel)
            for number, (strip, track) in enumerate(zip(self.strips, self._layer.tracks, strict=True), 1)
            if (strip.muted, strip.solo, strip.port, strip.volume, strip.channel)
            != (track.muted, track.solo, track.port, 1, None)
        )
