"""The five-houses (Einstein) puzzle: who keeps the fish?

With --dimacs, prints the formula instead; five-houses.cnf was made that way.
"""

import sys
from itertools import combinations

import portfolio

HOUSES = range(1, 6)
NATIONALITIES = ["Brit", "Swede", "Dane", "Norwegian", "German"]
CATEGORIES = [
    ["red", "green", "white", "yellow", "blue"],
    NATIONALITIES,
    ["tea", "coffee", "milk", "beer", "water"],
    ["Pall Mall", "Dunhill", "Blend", "Blue Master", "Prince"],
    ["dog", "bird", "cat", "horse", "fish"],
]
ATTRIBUTES = [attribute for category in CATEGORIES for attribute in category]

SAME_HOUSE, DIRECTLY_LEFT_OF, NEXT_TO = (0,), (1,), (-1, 1)
CLUES = [
    ("Brit", SAME_HOUSE, "red"),
    ("Swede", SAME_HOUSE, "dog"),
    ("Dane", SAME_HOUSE, "tea"),
    ("green", DIRECTLY_LEFT_OF, "white"),
    ("green", SAME_HOUSE, "coffee"),
    ("Pall Mall", SAME_HOUSE, "bird"),
    ("yellow", SAME_HOUSE, "Dunhill"),
    ("Blend", NEXT_TO, "cat"),
    ("horse", NEXT_TO, "Dunhill"),
    ("Blue Master", SAME_HOUSE, "beer"),
    ("German", SAME_HOUSE, "Prince"),
    ("Norwegian", NEXT_TO, "blue"),
    ("Blend", NEXT_TO, "water"),
]


def has(house: int, attribute: str) -> int:
    """The variable that says so."""
    return house + 5 * ATTRIBUTES.index(attribute)


def exactly_one(variables: list[int]) -> list[list[int]]:
    return [variables, *([-first, -second] for first, second in combinations(variables, 2))]


def encode() -> list[list[int]]:
    clauses = [[has(3, "milk")], [has(1, "Norwegian")]]
    for attribute in ATTRIBUTES:
        clauses += exactly_one([has(house, attribute) for house in HOUSES])
    for house in HOUSES:
        for category in CATEGORIES:
            clauses += exactly_one([has(house, attribute) for attribute in category])
        for first, steps, second in CLUES:
            places = [has(house + step, second) for step in steps if house + step in HOUSES]
            clauses.append([-has(house, first), *places])
    return clauses


def main() -> None:
    clauses = encode()
    if "--dimacs" in sys.argv:
        print("c The five-houses puzzle, written by five_houses.py --dimacs")
        print(f"p cnf {5 * len(ATTRIBUTES)} {len(clauses)}")
        print("\n".join(" ".join(map(str, [*clause, 0])) for clause in clauses))
        return
    true = set(portfolio.solve(clauses).model or [])
    house = next(house for house in HOUSES if has(house, "fish") in true)
    owner = next(owner for owner in NATIONALITIES if has(house, owner) in true)
    print(f"The {owner}, in house {house}, keeps the fish.")


if __name__ == "__main__":
    main()
