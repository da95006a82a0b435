"""Design-code formulas that know no building. Units are kN and m."""
