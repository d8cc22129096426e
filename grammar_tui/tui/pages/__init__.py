"""What the panes show: one class for each tab."""
