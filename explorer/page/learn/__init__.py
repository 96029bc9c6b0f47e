"""The Learn tab, and the panel that leads through a lesson."""
