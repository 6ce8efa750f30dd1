"""MDML: the tracks, parts and takes of the Melys sequencer."""
