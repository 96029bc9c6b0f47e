"""The building blocks of the views. Most pair a small class with a script under `assets/scripts`."""
