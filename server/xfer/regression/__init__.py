"""`xfer test`: finding cases, running them here or on a server, and comparing results by their meaning."""
