"""Reads a study file into a valid study, or into errors with line numbers. Private.

``load`` is the way in. It calls ``decoding`` (bytes to text), ``tree`` (text to nodes) and
``analysis`` (nodes to scenarios). ``mappings`` matches the keys, and ``values`` reads each value.
"""
