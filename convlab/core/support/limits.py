"""The sizes past which the library refuses its input. docs/limits.md lists them."""

MAX_POWER = 23
MAX_TERMS = 1_000
MAX_PARTS = 1_000
MAX_SAMPLES = 200_000_000
MAX_NAIVE_SAMPLES = 200_000
MAX_STREAM_DELAY = 20_000_000
MAX_LOOP_SAMPLES = 20_000_000
