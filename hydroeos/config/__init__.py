"""A config: YAML, or the same keys from Python or the command line, turned into checked settings."""
