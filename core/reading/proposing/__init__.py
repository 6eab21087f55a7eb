"""What each column is, and which items form a scale."""
