"""Who counts: rules that exclude people, flags for careless answers, and the columns that name people."""
