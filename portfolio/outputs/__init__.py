"""The files that users ask for: where each may go, and writing it without loss."""
