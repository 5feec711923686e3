"""The parts that screens are built from. Each browser-side widget has its script beside it."""
