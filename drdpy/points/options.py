"""Settings that the command line and the workflow need without loading the mathematics."""

METHODS = ("auto", "mordell-weil", "recognise")
SIGNS = ("plus", "minus")
# Raise this with any change that could alter a point's record: stored results are then recomputed.
ALGORITHM_VERSION = 1
