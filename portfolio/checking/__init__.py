"""Checks models and proofs. It shares no search code with the engines, only the formula as read."""
