"""Any SVG drawing as a score: a TOML file gives its elements their music."""
