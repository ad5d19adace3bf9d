"""From the outcomes of runs to figures, intervals and tables."""
