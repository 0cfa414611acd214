"""A form in the browser, beside the report, that edits the study file in place. Private."""
