"""Result objects as text. Nothing here measures or judges."""
