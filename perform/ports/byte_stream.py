"""From the bytes on a MIDI cable to whole messages."""

from ...model import midi

MAX_SYSEX_BYTES = 65_536

_FIRST_REAL_TIME = 0xF8
_TRANSPORT = frozenset({0xFA, 0xFB, 0xFC})
_LENGTHS = bytes(midi.length_of(status) if status >= midi.NOTE_OFF else 0 for status in range(256))


class StreamParser:
    """Takes a stream in pieces of any size. Stray bytes, cut-off messages, clock and active sensing are dropped."""

    def __init__(self) -> None:
        self._partial = bytearray()

    def feed(self, data: bytes) -> list[bytes]:
        partial = self._partial
        if len(data) == 3 and midi.NOTE_OFF <= data[0] < midi.PROGRAM and (data[1] | data[2]) < midi.NOTE_OFF:
            # A hit nearly always comes whole and alone, and every microsecond here delays its note.
            partial[:] = data[:1]
            return [data]
        messages = []
        for byte in data:
            if byte >= _FIRST_REAL_TIME:
                # These may come in the middle of any other message, and leave running status as it is.
                if byte in _TRANSPORT:
                    messages.append(bytes((byte,)))
                continue
            if byte >= midi.NOTE_OFF:
                if byte == midi.END_OF_SYSEX and partial and partial[0] == midi.SYSEX:
                    messages.append(bytes((*partial, byte)))
                partial.clear()
                if _LENGTHS[byte] > 1 or byte == midi.SYSEX:
                    partial.append(byte)
            elif partial:
                partial.append(byte)
                if len(partial) == _LENGTHS[partial[0]]:
                    messages.append(bytes(partial))
                    # A channel message leaves its status byte behind, as the running status.
                    del partial[1 if partial[0] < midi.SYSEX else 0 :]
                elif len(partial) > MAX_SYSEX_BYTES:
                    partial.clear()
        return messages
