"""Newton's method for a sum of functions of one argument each, with most of the Hessian kept from step to step."""
