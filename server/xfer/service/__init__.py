"""What the server does, apart from HTTP: its settings, its stored rule sets, and watching a folder."""
