"""Between the main process and its children: starting them, and what is said over their sockets."""
