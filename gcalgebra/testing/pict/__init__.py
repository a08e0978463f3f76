"""The model language of PICT (Czerwonka), as its manual gives it."""
