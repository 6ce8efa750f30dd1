"""From a source to graphics and layers."""
