"""The score file: an SVG that holds its own performances."""
