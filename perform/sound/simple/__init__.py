"""The simple synth, which needs nothing but numpy."""
