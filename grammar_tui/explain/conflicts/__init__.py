"""What a conflict is, why it happens, and a sentence that shows it."""
