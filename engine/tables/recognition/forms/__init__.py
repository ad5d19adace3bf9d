"""What becomes of a draft whose rows are not yet one element each, per parent."""
