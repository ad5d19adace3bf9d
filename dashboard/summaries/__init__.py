"""The sentences, figures and column labels that a page and the report share."""
