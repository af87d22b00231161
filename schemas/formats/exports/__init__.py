"""A plan as a file for other programs: CSV, a workbook or GeoJSON."""
