"""How the screen is shared out among the panes."""
