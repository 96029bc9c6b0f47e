"""What follows from solving a network more than once: its hierarchy, its nodes' roles and its other minima."""
