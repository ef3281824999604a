"""Where user input enters: text, numbers with units, YAML configs and track files."""
