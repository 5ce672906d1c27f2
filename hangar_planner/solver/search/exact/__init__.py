"""The searches that can prove something: enumeration, CP-SAT, and the choice of crews and bays for pins."""
