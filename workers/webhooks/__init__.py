"""Calling receivers back, by the Standard Webhooks specification."""
