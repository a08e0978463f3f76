"""Application: attack a claim about covering numbers or designs."""
