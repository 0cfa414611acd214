"""What a size is counted in, and how a number of cases becomes participants and time."""
