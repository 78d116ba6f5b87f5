"""Many inputs through one chain: cutting files into structures, and sharing them among processes."""
