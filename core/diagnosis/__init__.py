"""What the observations leave undetermined, and which mistake explains a misfit."""
