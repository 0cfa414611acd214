"""The rules by which analyses are tested together: what each allows, and its power."""
