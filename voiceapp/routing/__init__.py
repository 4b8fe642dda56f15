"""Call routing (AT&T): grammar fragments, their salience, and the router."""
