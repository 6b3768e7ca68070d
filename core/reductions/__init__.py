"""From what was measured on the ground to the grid that the adjustment works in."""
