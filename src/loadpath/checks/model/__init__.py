"""Checks that need no design code."""
