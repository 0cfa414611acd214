"""The kernel, Papermill, the nbconvert exporters and the report folder. Private."""
