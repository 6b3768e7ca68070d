"""One file for each thing that can be computed. The plugin, the command line and the API call only these."""
