"""Reviewing an adjustment on the map: what the project keeps of it, and what the dock does."""
