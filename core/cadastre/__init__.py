"""Moves the vertices of drawn features with the adjusted points that they lie on."""
