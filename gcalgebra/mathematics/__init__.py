"""Mathematics: theorems as code, on parameters and blocks.

A rule is one construction, and a recipe is a tree of rules. ``families`` are the classical designs
that recipes start from, and ``proofs`` are the lower bounds.
"""
