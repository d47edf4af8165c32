"""Results for people: text, workbooks and other files."""
