"""Speech recognition: audio and a grammar in, an n-best list out."""
