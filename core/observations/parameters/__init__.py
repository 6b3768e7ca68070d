"""The nuisance parameters, one file each."""
