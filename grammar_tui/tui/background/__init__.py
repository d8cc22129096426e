"""Long work, done without blocking the screen."""
