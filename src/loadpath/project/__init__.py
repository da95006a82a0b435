"""The project file: schema, validation and bar notation."""
