"""The Textual performer."""
