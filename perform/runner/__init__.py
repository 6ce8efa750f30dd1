"""The engine's own process: the loop that joins the pure engine to clocks and ports."""
