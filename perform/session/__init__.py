"""A performance as the main process sees it, and what it tells of itself."""
