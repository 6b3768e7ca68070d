"""Empty layers to draw a survey into."""
