"""Running users' scripts again, and comparing what they write with what was recorded."""
