"""Scores, layers, moments and envelopes: plain typed data, with no input or output."""
