"""Adjustment of observations under conditions that the user types."""
