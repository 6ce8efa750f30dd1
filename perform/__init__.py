"""The real-time engine, with its modes, clocks and ports."""
