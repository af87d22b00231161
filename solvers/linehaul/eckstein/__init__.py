"""Eckstein and Sheffi's Lagrangian branch and bound (1987)."""
