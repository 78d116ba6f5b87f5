"""Apertium's structural transfer."""
