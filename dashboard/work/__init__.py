"""The user's work as plain immutable values: where the data came from, the scales, their history. No Panel here."""
