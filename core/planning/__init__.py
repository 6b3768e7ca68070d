"""What a survey will be worth before it is measured, and which measurements to make."""
