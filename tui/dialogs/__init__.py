"""Screens that ask a question or explain, in front of the score."""
