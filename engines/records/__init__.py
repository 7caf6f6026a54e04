"""What an engine writes down as it goes: proof steps, and the events of a trace."""
