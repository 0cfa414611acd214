"""The tables and charts that several designs share."""
