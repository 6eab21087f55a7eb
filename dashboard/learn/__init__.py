"""What the Learn tab teaches with: simulation set-ups and lessons. No Panel here."""
