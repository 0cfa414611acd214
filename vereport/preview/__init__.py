"""The report in a browser, following each save. Private."""
