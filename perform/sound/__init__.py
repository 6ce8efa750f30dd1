"""The built-in sound: two synths, played through the speakers or into a WAV file."""
