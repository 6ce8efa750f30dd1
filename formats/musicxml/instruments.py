"""The instruments of a part, and which of them is playing."""

import re
from dataclasses import dataclass, replace

from .. import hints
from ..xml import Element, text_of
from .numbers import decimal, whole

_PERCUSSION_CHANNEL = 10
_FINALES_NO_NAME = "MusicXML Part"
_SAMPLERS = re.compile("ARIA Player|Garritan|Kontakt|NotePerformer")


@dataclass(frozen=True, slots=True)
class _Instrument:
    """Programs, keys and channels count from 1, as in the source, and 0 means that none is given."""

    name: str = ""
    program: int = 0
    drum_key: int = 0
    channel: int = 0


class Instruments:
    def __init__(self, score_part: Element) -> None:
        self._by_id: dict[str, _Instrument] = {}
        self._current = _Instrument()
        self._part_name = text_of(score_part.find("part-name")).removeprefix(_FINALES_NO_NAME)
        players = score_part.xpath("midi-device | .//instrument-name | .//virtual-library")
        self._sampled = any(_SAMPLERS.search(text_of(player)) for player in players)
        self.change(score_part)
        self._first = self._current = next(iter(self._by_id.values()), _Instrument())
        self._mix = score_part.find("midi-instrument")

    def change(self, holder: Element) -> None:
        """Follow what a `score-part` or a `sound` says about instruments."""
        for element in holder.iterchildren("score-instrument", "instrument-change", "midi-instrument"):
            known = self._by_id.get(element.get("id", ""), _Instrument())
            if element.tag == "midi-instrument":
                self._current = replace(
                    known,
                    program=whole(element.findtext("midi-program"), known.program),
                    drum_key=whole(element.findtext("midi-unpitched"), known.drum_key),
                    channel=whole(element.findtext("midi-channel"), known.channel),
                )
                if self._sampled and self._current.program == 1:
                    # Finale gives program 1 to whatever a sampler plays, and channel 10 is then one like any other.
                    self._current = replace(self._current, program=0, channel=0)
            else:
                sound = text_of(element.find("instrument-sound")).partition(".")[2]
                self._current = _Instrument(f"{text_of(element.find('instrument-name'))} {sound}".strip())
            self._by_id[element.get("id", "")] = self._current

    def definition(self) -> dict[str, str]:
        """The attributes of an MEI `instrDef` for the instrument with which the part begins."""
        attributes = {"label": self._first.name, hints.PART_NAME: self._part_name}
        if 1 <= self._first.program <= 128:
            attributes["midi.instrnum"] = str(self._first.program - 1)
        if 1 <= self._first.channel <= 16:
            attributes["midi.channel"] = str(self._first.channel - 1)
        if self._mix is not None:
            if volume := decimal(self._mix.findtext("volume")):
                attributes["midi.volume"] = f"{float(volume):g}%"
            if (degrees := decimal(self._mix.findtext("pan"))) is not None:
                # Beyond 90 degrees the sound is behind the listener, and comes back towards the middle.
                side = min(abs(degrees), 180 - abs(degrees)) * (1 if degrees > 0 else -1)
                attributes["midi.pan"] = str(min(round(64 + side * 64 / 90), 127))
        return attributes

    def hints_for(self, instrument_id: str | None, *, pitched: bool) -> dict[str, str]:
        """What a note must carry to sound on its instrument, which then goes on playing."""
        instrument = self._current = self._by_id.get(instrument_id or "", self._current)
        found = {}
        if not pitched or (
            instrument.channel == _PERCUSSION_CHANNEL and (instrument.drum_key or instrument.program <= 1)
        ):
            found[hints.DRUM] = "true"
            if 1 <= instrument.drum_key <= 128:
                found["pnum"] = str(instrument.drum_key - 1)
            elif instrument.name:
                found[hints.INSTRUMENT] = instrument.name
            return found
        if instrument.channel == _PERCUSSION_CHANNEL:
            found[hints.DRUM] = "false"
        if instrument is not self._first:
            if 1 <= instrument.program <= 128:
                found[hints.PROGRAM] = str(instrument.program - 1)
            elif instrument.name:
                found[hints.INSTRUMENT] = instrument.name
        return found
