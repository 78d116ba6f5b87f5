"""Slow, plain second opinions on the engine. Nothing in this package imports `xfer`."""
