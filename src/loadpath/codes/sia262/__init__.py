"""SIA 262:2013, as the ITC 2017 examples apply it."""
