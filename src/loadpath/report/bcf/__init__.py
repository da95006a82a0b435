"""BCF 2.1 and 3.0: reading what a viewer returns, merging it with a run, and writing."""
