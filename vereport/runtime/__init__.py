"""What surrounds the work: progress, caching, a full disk and the shipped files. Private."""
