"""MusicXML. Verovio converts it to MEI; this package prepares it, and restores what the conversion loses."""

from .source import MusicXmlSource, read_musicxml

__all__ = ["MusicXmlSource", "read_musicxml"]
