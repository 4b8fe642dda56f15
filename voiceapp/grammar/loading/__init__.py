"""Load grammars when a search enters them, and change them while calls run (SRI)."""
