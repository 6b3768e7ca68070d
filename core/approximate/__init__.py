"""Starting coordinates for the points that come without."""
