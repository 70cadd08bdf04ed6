"""When each gate runs, and the pulses that go between them."""
