"""Interim looks: the rules of the ``sequential`` key, and bounds by normal theory."""
