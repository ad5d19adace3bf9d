"""What the rows and columns of a table of field data stand for."""
