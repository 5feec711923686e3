"""The engines, which run the recursion on many samples at once as matrix products. They change no result."""
