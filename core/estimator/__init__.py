"""Least squares: unknowns, weights, equations, datum, iteration and covariance."""
