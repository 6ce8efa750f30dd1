"""The commands `ictus` and `perform`."""
