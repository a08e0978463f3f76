"""Lower bounds on covering numbers, and the prover that combines them."""
