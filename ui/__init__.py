"""The review dock and its widgets. They show what they are given, and know nothing of projects and layers."""
