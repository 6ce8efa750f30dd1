"""Staff notation for music that is given as times. The notation is rounded; the layers are not."""
