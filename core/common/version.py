"""The release. It stands in every report."""

__version__ = "0.3.0"
