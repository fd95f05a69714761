"""The members that every trade works on."""
