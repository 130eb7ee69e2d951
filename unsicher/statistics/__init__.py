"""From readings to a result: means, instruments, coverage and budgets."""
