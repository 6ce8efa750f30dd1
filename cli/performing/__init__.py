"""What `perform` does once its flags are read."""
