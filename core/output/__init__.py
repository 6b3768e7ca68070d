"""From a solution to the tables and the verdict that users see, in their units."""
