"""The nuisance parameters."""
