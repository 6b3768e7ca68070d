"""Approximate coordinates for the points that come without."""

from .locating import Approximation, locate

__all__ = ["Approximation", "locate"]
