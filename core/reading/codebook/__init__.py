"""The codebook: the reader's proposal, a user's own from a spreadsheet, and applying that to the data."""
