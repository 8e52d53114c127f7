"""The methods that turn analyses into counts of damage."""
