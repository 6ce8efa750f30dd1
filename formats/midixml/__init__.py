"""MIDI XML: a Standard MIDI File, event for event, as XML."""
