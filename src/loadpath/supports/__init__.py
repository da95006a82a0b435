"""What rests on what: contacts, the graph, panels and substitute supports."""
