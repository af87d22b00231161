"""All that is kept in Redis or Valkey."""
