"""Faces: covering numbers and their bounds as sympy expressions."""
