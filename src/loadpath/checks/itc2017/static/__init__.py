"""The static method: roofs and rafts of any shape, by limit analysis and finite elements."""
