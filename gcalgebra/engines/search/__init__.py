"""Search for small designs.

Here a design is an array with one sorted row for each block, and points numbered from 0 across
all parts. Methods are generators that yield the work they have done, in units of about a
nanosecond. Counting work, not time, is what makes a search repeatable.
"""
