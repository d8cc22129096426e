"""The tokenizer, the drivers and the trace that they record."""
