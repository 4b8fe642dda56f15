"""Audio and a grammar in, scored hypotheses out."""
