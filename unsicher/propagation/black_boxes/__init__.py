"""Functions that take only numbers: their numerical derivatives, their units and their roots."""
