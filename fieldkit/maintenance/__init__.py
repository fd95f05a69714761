"""A structure's file for its whole life: BNBC 9.6."""
