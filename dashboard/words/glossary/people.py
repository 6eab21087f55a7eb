"""The tables of who was excluded."""

TERMS = {"excluded": "People excluded", "with_everyone": "With everyone", "after_exclusions": "After exclusions"}
