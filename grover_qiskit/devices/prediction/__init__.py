"""What a circuit will lose on a device (``loss``), what real devices do (``expectation``), and whether it will show."""
