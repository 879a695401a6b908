"""Bytes, text and trees, whatever they describe."""
