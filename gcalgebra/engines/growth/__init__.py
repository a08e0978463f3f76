"""In-parameter-order growth (Lei and Tai): a quick design for many parts with k = 1."""
