"""Finding a player in the score from the notes that they play, and foreseeing their tempo."""
