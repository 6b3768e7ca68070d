"""From a network to its least-squares solution."""
