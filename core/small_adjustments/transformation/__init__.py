"""Plane transformations from common points."""
