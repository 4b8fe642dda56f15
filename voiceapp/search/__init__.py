"""From a query's n-best list to ranked passages."""
