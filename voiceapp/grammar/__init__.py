"""Speech grammars: rules, their readers, and the lazy walk over them."""
