import numpy as np
import pytest
from deckhand import DeckhandError
from deckhand.spaces import describe
from deckhand.values import flattener
from gymnasium import spaces

NESTED = spaces.Dict(
    [
        ("z", spaces.Tuple([spaces.Discrete(4, start=-2), spaces.MultiBinary([2, 2])])),
        ("a", spaces.MultiDiscrete([[2, 3], [4, 2]], start=[[1, 0], [-3, 7]])),
        ("m", spaces.Box(-5, 5, (2, 3), np.int8)),
        ("s", spaces.Box(-np.inf, np.inf, (), np.float64)),
    ]
)


def flatten_for(space):
    return flattener(describe("", space, spaces.Discrete(2), 1).spaces["observation"])


def test_flattening_is_gymnasiums_whatever_the_order_of_the_value():
    NESTED.seed(0)
    flatten = flatten_for(NESTED)
    for _ in range(200):
        value = dict(sorted(NESTED.sample().items()))
        assert flatten(value) == spaces.flatten(NESTED, value).astype("<f4").tobytes()


def test_a_mask_is_no_feature():
    space = spaces.Dict(observation=spaces.Box(0, 1, (3,)), action_mask=spaces.MultiBinary(2))
    assert describe("", space, spaces.Discrete(2), 1).features == 3


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("z", (2, [[0, 0], [0, 0]]), "['z'][0] is 2, and its space has -2 to 1"),
        ("z", (float("nan"), [[0, 0], [0, 0]]), "['z'][0] is NaN"),
        ("z", (0,), "has the entries [0, 1]"),
        ("a", [[0, 0], [-3, 7]], "['a'][0] is 0, and its space has 1 to 2"),
        ("m", 0, "['m'] has the shape (), and its space has (2, 3)"),
        ("s", "text", "['s'] is 'text', not numbers"),
    ],
)
def test_a_wrong_entry_is_named(key, value, message):
    with pytest.raises(DeckhandError) as raised:
        flatten_for(NESTED)(NESTED.sample() | {key: value})
    assert message in str(raised.value)


def test_a_huge_space_is_refused_before_it_is_made():
    with pytest.raises(DeckhandError, match="1000000000000 features"):
        flatten_for(spaces.Discrete(10**12))
