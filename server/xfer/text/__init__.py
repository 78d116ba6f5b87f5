"""Users' bytes as text: decoding them, and the regular expressions that scan them."""
