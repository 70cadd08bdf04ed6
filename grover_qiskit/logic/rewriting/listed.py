"""Logic for a function that is given as the list of its solutions."""

from __future__ import annotations

from collections.abc import Collection

from ..network import FALSE, TRUE, Network
from .factoring import choice


def logic_of_list(solutions: Collection[int], num_bits: int) -> tuple[Network, int]:
    """Test the XOR equations that all the solutions meet, and then choose among them by the remaining bits."""
    network = Network(num_bits)
    if not solutions:
        return network, FALSE
    origin = min(solutions)
    directions: dict[int, int] = {}  # by their leading bit, which no other direction has
    for solution in solutions:
        direction = solution ^ origin
        for lead, other in directions.items():
            direction ^= other * (direction >> lead & 1)
        if direction:
            lead = direction.bit_length() - 1
            directions = {place: other ^ direction * (other >> lead & 1) for place, other in directions.items()}
            directions[lead] = direction

    def offset(place: int) -> int:
        return network.inputs[place] ^ (origin >> place & 1)

    equations = []
    for place in range(num_bits):
        if place not in directions:
            moving = [offset(lead) for lead, direction in directions.items() if direction >> place & 1]
            equations.append(network.parity([offset(place), *moving]) ^ 1)
    return network, network.all_of([*equations, _among(network, list(solutions), sorted(directions))])


def _among(network: Network, strings: list[int], places: list[int]) -> int:
    """Split the strings, which differ at these places, by the bit that divides them least evenly."""
    if not strings or len(strings) == 2 ** len(places):
        return TRUE if strings else FALSE
    if len(strings) == 1:
        return network.equals([network.inputs[place] for place in places], _picked(strings[0], places))
    place = max(places, key=lambda place: abs(2 * sum(string >> place & 1 for string in strings) - len(strings)))
    rest = [other for other in places if other != place]
    if_false, if_true = (_among(network, [s for s in strings if s >> place & 1 == bit], rest) for bit in (0, 1))
    return choice(network, network.inputs[place], if_true, if_false)


def _picked(string: int, places: list[int]) -> int:
    return sum((string >> place & 1) << number for number, place in enumerate(places))
