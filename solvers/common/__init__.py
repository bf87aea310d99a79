"""What every layer uses: arrays, boxes, errors, the records of a run, and words for numbers."""
