"""Analyses that solve a network more than once: its hierarchy, its nodes' roles and its other minimum sets."""
