"""Keys, scenario grids, solving and checking: written once for every design."""
