"""The report folder and its manifest; verify, diff and qualify. Private."""
