"""Plates of any outline: elastic forces and a safe collapse load. No design code is known here."""
