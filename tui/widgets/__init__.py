"""The pieces that screens are drawn with. They keep state and paint it; screens feed them keys."""
