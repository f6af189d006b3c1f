"""What one season gives to its stock's life cycle."""
