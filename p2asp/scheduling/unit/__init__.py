"""Fast paths for unit-time jobs on identical machines, which are exact on one or two machines."""
