"""Reads the sentences that a Logos grammar runs on: coded words, as lines of numbers or as JSON."""
