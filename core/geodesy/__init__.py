"""The earth under a network: projection, curvature and refraction."""
