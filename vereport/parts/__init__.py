"""The parts that designs are built from, and the keys that they share. Private."""
