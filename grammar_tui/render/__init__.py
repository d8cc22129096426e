"""Lines of styled text and JSON, for both front ends."""
