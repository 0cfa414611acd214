"""Solving and checking, written once as functions of a design's parts. Private."""
