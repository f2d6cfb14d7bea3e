"""gearcad."""
