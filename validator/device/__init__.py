"""What the device is: its transmitters, the rules that it is evaluated under, and which numbers speak of which."""
