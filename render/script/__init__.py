"""Running the Python script of a composer, apart from Ictus."""
