"""Checks a job against what its formalisms declare, and runs it through a chain of rule sets."""
