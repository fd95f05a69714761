"""How a record and its fields are declared, once, for forms, files, tables and sheets."""
