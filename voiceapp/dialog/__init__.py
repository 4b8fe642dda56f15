"""What to say next: state and event in, state and action out. No I/O, clock or audio."""
