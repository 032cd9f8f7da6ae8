"""From contacts to people: the queue, the head counts, and their public functions."""
