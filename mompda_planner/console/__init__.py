"""The operator's live page, and its server."""
