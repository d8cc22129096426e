"""What the debugger has open, apart from how it is shown."""
