"""The layers of a score side by side: their tempo and loudness, bar by bar."""
