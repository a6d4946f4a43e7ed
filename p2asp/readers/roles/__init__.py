"""What a column can be for, the names that it goes by, and how it is found."""
