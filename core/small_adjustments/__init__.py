"""The adjustments that are no networks: transformations, series, pairs and conditions."""
