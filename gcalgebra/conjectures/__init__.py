"""Application: attack or prove a claim about covering numbers or designs."""
