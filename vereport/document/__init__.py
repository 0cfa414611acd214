"""The document model, its three writers and the nbconvert exporters. Private."""
