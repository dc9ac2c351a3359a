"""`init`: a first registry from existing results, and new modules for one that exists."""
