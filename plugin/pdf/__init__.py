"""A report as PDF, painted by Qt without any widget, so that it can be made in the background."""
