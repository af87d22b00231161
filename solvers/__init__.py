"""Pure planning: no store, no HTTP, no wall clock, no global random state."""
