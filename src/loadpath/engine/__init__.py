"""Loads rule packs, matches rules to members and runs them."""
