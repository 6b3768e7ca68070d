"""Instrument models that the user has saved by name."""
