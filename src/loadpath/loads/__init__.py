"""Load cases and their way to the ground."""
