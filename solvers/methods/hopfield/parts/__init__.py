"""What only this family needs."""
