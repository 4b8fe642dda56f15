"""Write a grammar, or the topics of an index, as one file for another recogniser."""
