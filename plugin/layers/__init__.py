"""From layers to tables, and from results to layers."""
