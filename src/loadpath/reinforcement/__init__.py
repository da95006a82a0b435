"""The steel at a given place, from modelled bars and the project file."""
