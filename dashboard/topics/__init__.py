"""One folder for each page: its script, words, charts and report section."""
