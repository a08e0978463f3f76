"""Classical designs and arrays, computed from their definitions."""
