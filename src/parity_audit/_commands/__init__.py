"""One file or folder for each command: it chooses rules, and returns one result object."""
