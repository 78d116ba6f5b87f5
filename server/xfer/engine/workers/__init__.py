"""The server's worker processes, each with a Prolog of its own."""
