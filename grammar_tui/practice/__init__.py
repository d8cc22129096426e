"""Drills that ask for what the debugger shows, and fresh grammars to try them on."""
