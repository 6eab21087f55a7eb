"""The files of statistics programs, one script for each. `labelled_worker` runs them in a process of their own.

They import nothing from the project, to start quickly. Each has `load(data, request)`. The request holds the `program`,
the chosen `encoding` and `sheet`, and the limits on `people`, `cells` and `size`. The result is a dictionary:

rows, width, text_bytes : the shape, and nothing else if it passes a limit
columns : each column's values, by name
missing, value_labels, descriptions, orders : by name, where the file has them
dates : the columns whose numbers are dates
sheets, sheet : the tables of a file with several, and the one that was read
encoding, repaired, sample : the text's encoding, whether some of it was invalid, and a piece of it as bytes
unapplied : by name, the rules for missing values that could not be followed
nested : the columns that were left out, as each is a list or a table
weight : the column by which the program weights the people
filtered : whether the file hides some rows
"""
