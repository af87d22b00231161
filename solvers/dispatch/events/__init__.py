"""Folding events into the state."""
