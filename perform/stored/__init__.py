"""The files that a performer keeps: shows, learnt bindings and saved places."""
