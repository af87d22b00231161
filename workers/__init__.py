"""The store, the queue and the jobs that keep plans current."""
