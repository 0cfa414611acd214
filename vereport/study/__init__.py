"""Bytes to a validated, solved study, or to errors with line numbers. Private."""
