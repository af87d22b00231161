"""What every planning mode shares."""
