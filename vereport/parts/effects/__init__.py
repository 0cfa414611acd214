"""The true effect and its hypothesis: an efficacy, or a measure of immune response."""
