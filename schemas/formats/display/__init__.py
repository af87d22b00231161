"""What every view of a plan shares, in a file or on a terminal."""
