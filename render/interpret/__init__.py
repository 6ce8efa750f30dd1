"""The interpreter: MEI is read as written, put in playing order, and played once for each layer."""
