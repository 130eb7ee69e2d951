"""Step 2: the covariance of the points, and the weights that follow from it."""
