"""The support graph with stiffness: bars, shells, joints and soil. No rule reads it yet."""
