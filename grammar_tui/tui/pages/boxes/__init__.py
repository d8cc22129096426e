"""Pages that open in a box over the panes."""
