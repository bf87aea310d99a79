"""What the proximal and accelerated methods share."""
