"""Results as documents. The same result always gives the same bytes."""
