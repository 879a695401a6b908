"""Rows of text out of each file format that can hold a table."""
