"""Variants and inventories: named bridges on the same records and draws, ranked by their annual loss."""
