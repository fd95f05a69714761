"""Pure functions on floats: metres along a tendon, kN, MPa, radians, and mm for all else."""
