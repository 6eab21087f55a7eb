"""One `Report`, and the forms in which it is taken away. Only the HTML form loads plotting libraries."""
