"""Coverings with constraints on their blocks: clique coverings of a hypergraph less some edges."""
