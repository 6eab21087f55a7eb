"""Normal variables behind ordered answers."""
