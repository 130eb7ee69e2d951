"""The peaks of a curve. `finding.py` runs the steps: `noise`, `candidates`, and `refining` with a `local_fit`."""
