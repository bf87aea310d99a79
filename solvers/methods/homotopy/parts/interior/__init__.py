"""What the barrier method needs: the centring problems, the bound that a centre gives, and its steps."""
