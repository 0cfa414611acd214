"""Results to files, tables, figures and statements. Private."""
