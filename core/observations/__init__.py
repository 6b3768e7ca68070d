"""The kinds of observation and the nuisance parameters, one file each, and their noise model."""
