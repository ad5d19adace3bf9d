"""From cells to lives, repair times and ages."""
