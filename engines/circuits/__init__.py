"""The circuit behind a formula: recovering it, simulating it, and merging its equal gates."""
