"""Bars and panels in space, each meshed by itself and tied across joints. Start at `solver`."""
