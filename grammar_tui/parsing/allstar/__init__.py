"""The choices of ANTLR's ALL(*): at each decision, the first alternative that lets the rest of the input parse.

One pass from the right finds, for each place, all the stacks that can take the rest. A walk from the left then never
goes wrong, and sees each decision at which a second alternative would do as well.
"""
