"""The Library page: saved studies, their versions, and drafts."""
