"""From lives to laws."""
