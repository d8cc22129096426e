"""What each command does, in groups. Its key, help and menu are declared above its method."""
