"""The housing around sized shafts: castings, caps, seals, screws, shifting, oil and heat."""
