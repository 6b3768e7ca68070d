"""Sparse symmetric systems: ordering, factor and selected inverse. Knows nothing of surveying."""
