"""Parts of pages: one tab or one form each."""
