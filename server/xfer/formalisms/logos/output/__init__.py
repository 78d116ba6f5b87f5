"""Turns what Prolog reports of a sentence into tables, JSON and traces, and compares two outputs."""
