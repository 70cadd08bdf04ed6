"""The formats that the readers share: expressions, spreadsheets and circuit files."""
