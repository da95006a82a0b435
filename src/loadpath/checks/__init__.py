"""Checks join a member, its forces and a code's formulas into findings."""
