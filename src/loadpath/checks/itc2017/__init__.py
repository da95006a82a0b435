"""Shelter checks by the kinematic method."""
