"""Monte Carlo: `simulation` draws samples, runs the function on them and gives a `result`."""
