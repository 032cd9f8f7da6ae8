"""The CP-SAT plug-ins."""
