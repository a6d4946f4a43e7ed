"""What users are told: errors, notes, and how their own text is quoted in them."""
