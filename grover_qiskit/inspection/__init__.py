"""Looking at a search without running it: is its oracle right, what does it cost, and which device suits it?"""
