"""From cells to our columns."""
