"""One module for each kind of file other than delimited text."""
