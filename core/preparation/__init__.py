"""From a network as it was read to one that can be adjusted."""
