"""The words that every layer shares: keys, rows, findings, parts, designs, solutions. Private."""
