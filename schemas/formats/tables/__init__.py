"""From CSV files and workbooks to tables of numbers, times and names."""
