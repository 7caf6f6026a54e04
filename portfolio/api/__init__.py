"""What the public functions and the command line do: the one place that joins all the parts."""
