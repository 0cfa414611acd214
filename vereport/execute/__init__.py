"""The kernel, Papermill, the handover of solutions, and scrubbing. Private."""
