"""From the faces and rounds of each set to one mean for each target."""
