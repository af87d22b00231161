"""The compiled loops of dedicated planning."""
