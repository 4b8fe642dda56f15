"""Choose the words to read from what a search found, and judge how sure it is that they answer."""
