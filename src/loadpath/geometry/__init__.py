"""Triangle meshes and plan geometry, in metres."""
