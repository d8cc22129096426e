"""The LR automata, from items to ACTION and GOTO."""
