"""The search for a maintenance strategy's cheapest settings."""
