"""The keys that several designs share."""
