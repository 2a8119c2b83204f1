"""What the workflow needs to know about class fields without loading the mathematics."""

# Raise this with any change that could alter a class field's record: stored results are then recomputed.
ALGORITHM_VERSION = 1
