"""Staff notation, drawn by Verovio in a child process."""
