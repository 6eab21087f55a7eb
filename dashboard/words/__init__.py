"""Results in words and formatted numbers, the same on the screen and in every report. No Panel here."""
