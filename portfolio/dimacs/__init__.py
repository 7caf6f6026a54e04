"""Reading DIMACS CNF: bytes from a source, unpacked, decoded, scanned, then audited."""
