"""One ruin and recreate over trucks' rows of jobs, for every mode, after Christiaens and Vanden Berghe (2020)."""
