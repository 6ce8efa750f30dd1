"""Matching a recorded performance to its score, note by note, and making a layer of it."""
