"""Keeping a report on record: verifying it, comparing it and qualifying the software. Private."""
