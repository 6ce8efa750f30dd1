"""A score as pixels and on paper."""
