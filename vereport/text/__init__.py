"""Numbers, nouns and mistyped names, as every layer words them. Private."""
