"""What can be read from the solved structural model. No rule reads it yet."""
