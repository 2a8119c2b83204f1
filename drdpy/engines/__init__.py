"""Where the logarithms come from: the choice between the two engines, and the seam that hides it."""
