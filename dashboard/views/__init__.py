"""One small Viewer for each panel. Views read the state and call its methods; they never call each other."""
