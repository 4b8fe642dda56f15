"""How each kind of written thing is read aloud: one table of rules a file."""
