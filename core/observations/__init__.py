"""The kinds of observation, one file each, their nuisance parameters and their noise model."""
