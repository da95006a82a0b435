"""Reading IFC and writing property sets. The only importer of IfcOpenShell."""
