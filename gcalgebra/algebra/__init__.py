"""Faces: the operators that designs and parents share, and the constructions beside them."""
