"""English text: words, numbers, sentences, tags and chunks."""
