"""``python -m vereport``."""

from .cli import main

main()
