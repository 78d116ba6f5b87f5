"""Running compiled rules: the bridge to Prolog, the compile cache, and worker processes."""
