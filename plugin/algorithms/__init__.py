"""The Processing algorithms, one file each, and the parameters that they share."""
