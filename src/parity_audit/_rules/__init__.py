"""What a claim demands of each number. A command chooses rules, and the engine applies them."""
