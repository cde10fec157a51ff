"""The subject: each topic holds its model, its methods and its theorems."""
