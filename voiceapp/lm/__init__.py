"""Language models: n-grams, the phrase model (BBN), and weighted and mixed grammars."""
