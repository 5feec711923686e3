"""Small tools that the rest of the core shares: argument checks, limits, and writing numbers and files."""
