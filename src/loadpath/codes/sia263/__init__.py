"""SIA 263, steel structures."""
