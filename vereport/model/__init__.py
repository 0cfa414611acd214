"""The types that every layer shares: keys, rows, findings, parts, designs, solutions. Private."""
