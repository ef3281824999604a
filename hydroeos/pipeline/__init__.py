"""From a config to files: blocks of points, worker processes, and atomic writes."""
