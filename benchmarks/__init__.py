"""Seeded, bounded measurements. Each compares like with like in one run."""
