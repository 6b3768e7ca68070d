"""How results look on the map. A style is a function that is given the layer."""
