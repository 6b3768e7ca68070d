"""Adjustments that are not networks: transformations, series, double measurements and conditions."""
