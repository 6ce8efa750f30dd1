"""Steyn's Music Markup Language, in its loose form of 1999 and its XML form."""
