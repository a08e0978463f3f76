"""The planner: the cheapest recipe for given parameters, found without building or searching."""
