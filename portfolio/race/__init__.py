"""The race: a coordinator, and one worker process a job."""
