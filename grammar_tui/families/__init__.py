"""What differs between families of methods, above the tables: grid, reasons, highlights and breakpoints."""
