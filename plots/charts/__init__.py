"""Charts against the steps, and the marks of progress, which all families share."""
