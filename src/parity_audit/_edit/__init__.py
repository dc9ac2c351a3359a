"""Changes to files of the user, planned as data first, then shown or written."""
