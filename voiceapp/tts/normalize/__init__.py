"""Text normalisation: rewrite rules that turn written text into spoken words, one kind to a file."""
