"""Application: tables of covering numbers, from sweeps over families of parents."""
