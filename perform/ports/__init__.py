"""MIDI ports. A kind of port is one module here and one line in `kinds.KINDS`."""
