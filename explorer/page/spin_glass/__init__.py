"""The Spin glass tab."""
