"""The project file that `loadpath init` writes: what one model lacks."""
