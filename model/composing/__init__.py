"""The classes of the Python API, in the terms of a composer, and the scores that they make."""
