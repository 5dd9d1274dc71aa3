"""Write the workbooks of long tables and of rejected rows."""
