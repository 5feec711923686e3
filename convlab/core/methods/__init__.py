"""The ways to convolve a system with an input (recursive, streamed, naive and exact), and their rules."""
