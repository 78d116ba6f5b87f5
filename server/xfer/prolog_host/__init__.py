"""SWI-Prolog in this process: the bridge to it, and the cache of what it has compiled."""
