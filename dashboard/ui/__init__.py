"""The building blocks of the page, which know nothing of reliability."""
