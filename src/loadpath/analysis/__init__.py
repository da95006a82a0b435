"""Mechanics that know no design code."""
