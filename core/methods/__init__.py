"""What is not a network: transformations, series, pairs and conditions; and moving drawn features."""
