"""What a solution is worth: tests, reliability and ellipses."""
