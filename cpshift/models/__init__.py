"""CP models made of the plug-ins."""
