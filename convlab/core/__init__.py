"""Systems, signals and rules; recursive, naive and exact convolution."""
