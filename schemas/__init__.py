"""The documents that Hostler reads and writes, as pydantic models."""
