"""The analyses together: shared sizes, what governs, and testing rules. Private."""
