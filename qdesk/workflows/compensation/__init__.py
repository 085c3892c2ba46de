"""Q models, and compensation with them."""
