"""`builtin`: sound through the speakers. Each such output is one port of a single synth, in a process of its own."""

from collections.abc import Sequence
from itertools import count
from pathlib import Path

from ...model.errors import IctusError
from ..sound.process import SpeakerProcess
from ..sound.soundfonts import NO_SOUNDFONT, require_soundfont
from .kinds import BUILTIN
from .port import OutputPort, PortOptions

# The engine is taken to be stuck after 15 seconds.
_START_SECONDS = 10.0

_speakers: dict[Path | None, SpeakerProcess] = {}


class BuiltinOutput(OutputPort):
    """If there was no audio device to begin with, it discards. A device that goes later is waited for."""

    def __init__(self, speaker: SpeakerProcess) -> None:
        super().__init__(BUILTIN)
        self._speaker = speaker
        self._number = next(number for number in count() if number not in speaker.ports)
        self._starts = speaker.starts
        speaker.ports.add(self._number)

    def settle(self) -> None:
        self._speaker.await_opening(_START_SECONDS / len(self._speaker.ports))
        self.silent, self.remark = self._speaker.silent, self._speaker.remark

    def send(self, messages: Sequence[bytes]) -> None:
        self.backlog_bytes = self._speaker.send(self._number, messages)

    def fileno(self) -> int:
        return self._speaker.fileno()

    def is_present(self) -> bool:
        self._speaker.await_opening(0)
        self.silent, self.remark = self._speaker.silent, self._speaker.remark
        # Another output may have restarted the process, which then knows nothing of this one's controllers.
        return not self._speaker.is_lost() and self._starts == self._speaker.starts

    def reopen(self) -> bool:
        revived = self._speaker.revive()
        self._starts, self.backlog_bytes = self._speaker.starts, 0
        return revived

    def close(self) -> None:
        self._speaker.ports.discard(self._number)
        if not self._speaker.ports:
            self._speaker.close()


def open_output(_: str, options: PortOptions) -> OutputPort:
    soundfont = options.soundfont
    if soundfont not in _speakers or not _speakers[soundfont].ports:
        if soundfont and soundfont != NO_SOUNDFONT:
            require_soundfont(soundfont)
        try:
            _speakers[soundfont] = SpeakerProcess(soundfont)
        except OSError as error:
            raise IctusError(f"the built-in sound cannot be started ({error})", "Close other programs.") from None
    return BuiltinOutput(_speakers[soundfont])
