"""Real tests that compare the two arms' counts of cases or responders."""
