"""Step 3: the minimum near a start, and how it depends on the inputs."""
