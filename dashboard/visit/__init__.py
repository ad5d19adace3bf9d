"""One visitor's work: the workspace, its drafts and saved studies."""
