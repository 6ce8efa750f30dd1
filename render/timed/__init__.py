"""From the events of a MIDI file, MIDI XML or MDML to a score whose layers keep their timing."""
