"""Text to text: outside programs and rule sets, one after another. See docs/pipelines.md."""
