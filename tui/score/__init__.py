"""The score on the screen, as engraving or as text."""
