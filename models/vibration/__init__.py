"""Free vibration: the lowest natural frequency of a member under its held loads."""
