"""What is learnt from transcripts: the phrase model, grammar fragments and the router."""
