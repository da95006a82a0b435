"""The result types and a writer for each format."""
