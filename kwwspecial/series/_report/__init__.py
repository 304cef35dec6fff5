"""What the user gets: the records, the table, the text and the figure."""
