"""Speech grammars: rules, file formats, networks that expand on demand, and a chart parser."""
