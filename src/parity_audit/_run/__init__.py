"""Running code of the user, so that it can be stopped and harms no file."""
