"""Pure functions from a result to an Altair chart, used by the pages and the report alike."""
