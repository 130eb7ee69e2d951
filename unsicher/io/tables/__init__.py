"""Reading lab files. `reading` runs the steps."""
