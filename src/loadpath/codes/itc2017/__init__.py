"""ITC/TWK 2017, as its published examples apply it."""
