"""Application: small test suites from named factors."""
