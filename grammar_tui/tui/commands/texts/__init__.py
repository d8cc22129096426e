"""Commands about the input: choosing it, cutting it, and why it fails."""
