"""Scores that have inline timing alone, as James Ingram's Moritz writes them."""
