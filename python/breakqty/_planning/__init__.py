"""From orders to a plan, and the checks and decisions that rest on it."""
