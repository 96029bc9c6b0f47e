"""Many runs on many networks: their plan, their file and their workers."""
