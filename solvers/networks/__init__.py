"""Networks that need no file: random models with their degree distributions, examples, and other libraries' graphs."""
