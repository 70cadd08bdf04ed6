"""Reading OpenQASM."""
