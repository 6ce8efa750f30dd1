"""From the piece in playing order to a layer: time, loudness, ornaments and MIDI."""
