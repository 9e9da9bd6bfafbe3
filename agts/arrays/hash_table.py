"""A hash table that NumPy can search for thousands of keys at once."""

from collections.abc import Sequence

import numpy as np

from agts.arrays.groups import Growing, Ints, distinct

ABSENT = 0
_SLOTS_A_KEY = 3
_CHEAP_SLOTS = 2**15 - 1
_FEW_KEYS = 12
_SCATTER = np.uint64(0x9E3779B97F4A7C15)


def scattered(numbers: Ints) -> Ints:
    """A well-spread key for each number. A sum of such keys can stand for a set."""
    keys = numbers.astype(np.uint64)
    for _ in range(2):
        keys *= _SCATTER
        keys ^= keys >> np.uint64(32)
    return keys


def salted_keys(strings: Sequence[str]) -> Ints:
    """Return keys that hold only in this process, so no text can be made to have two alike."""
    keys = np.fromiter(map(hash, strings), np.int64, len(strings))
    # Python hashes the bytes that it stores, which are the same for `火` as for `kp`.
    keys ^= np.fromiter(map(len, strings), np.int64, len(strings))
    return keys.view(np.uint64)


def _earliest_equal(keys: Ints) -> Ints:
    """Return, for each key, the first place that has it. It is quicker than `np.unique`."""
    order = keys.argsort()
    in_order = keys.take(order)
    opens = np.append(True, in_order[1:] != in_order[:-1])
    earliest = np.empty_like(order)
    earliest[order] = np.minimum.reduceat(order, opens.nonzero()[0]).take(opens.cumsum() - 1)
    return earliest


class HashTable:
    """Numbers distinct 64-bit keys from 1, in the order that they are added.

    A key's high bits name its slot. If another key has that, it takes the next free one.
    """

    def __init__(self, keys: Ints) -> None:
        self._keys = Growing(np.concatenate((np.zeros(1, np.uint64), keys)))
        self._spread()

    def __len__(self) -> int:
        return self._keys.size - 1

    @property
    def keys(self) -> Ints:
        return self._keys.items[1 : self._keys.size]

    def find(self, keys: Ints) -> Ints:
        """The number of each key, or ABSENT."""
        if len(keys) <= _FEW_KEYS:
            return np.array([self._probe(key)[1] for key in keys.tolist()], np.intp)
        slot = self._home(keys)
        found = self._slots.take(slot).astype(np.intp)
        going = ((self._keys.items.take(found) != keys) & (found != ABSENT)).nonzero()[0]
        slot = slot[going]
        while len(going) > _FEW_KEYS:
            slot += 1
            found[going] = number = self._slots.take(slot, mode="wrap")
            is_other = (self._keys.items.take(number) != keys[going]) & (number != ABSENT)
            going, slot = going.compress(is_other), slot.compress(is_other)
        found[going] = self.find(keys[going])
        return found

    def number(self, keys: Ints) -> tuple[Ints, Ints]:
        """Add the keys that are new. Return each key's number, and where each new one first is."""
        numbers = self.find(keys)
        new = missing = (numbers == ABSENT).nonzero()[0]
        if len(missing):
            first, place = distinct(_earliest_equal(keys.take(missing)), len(missing))
            new = missing.take(first)
            numbers[missing] = self.add(keys.take(new)).take(place)
        return numbers, new

    def add(self, keys: Ints) -> Ints:
        """Add keys that are new and distinct, and return their numbers."""
        numbers = np.arange(self._keys.size, self._keys.size + len(keys))
        self._keys.extend(keys)
        if 2 * len(self) > len(self._slots):
            self._spread()
        else:
            self._place(keys, numbers)
        return numbers

    def _spread(self) -> None:
        # A small table can afford to be nearly empty, which spares most second tries.
        bits = max(_SLOTS_A_KEY * len(self), min(32 * len(self), _CHEAP_SLOTS), 1024).bit_length()
        self._slots, self._shift = np.zeros(2**bits, np.int32), 64 - bits
        # The last to claim a slot has it, and the earliest keys are the most sought.
        self._place(self.keys[::-1], np.arange(len(self), 0, -1))

    def _place(self, keys: Ints, numbers: Ints) -> None:
        slots, slot = self._slots, self._home(keys)
        while len(numbers) > _FEW_KEYS:
            is_free = slots.take(slot) == ABSENT
            slots[slot.compress(is_free)] = numbers.compress(is_free)
            lost = (slots.take(slot) != numbers).nonzero()[0]
            numbers, slot = numbers[lost], (slot[lost] + 1) & (len(slots) - 1)
        for number in numbers.tolist():
            slots[self._probe(self._keys.items.item(number))[0]] = number

    def _home(self, keys: Ints) -> Ints:
        return (keys >> self._shift).view(np.int64)

    def _probe(self, key: int) -> tuple[int, int]:
        """The slot that has the key or is free for it, and the number there."""
        slot = key >> self._shift
        while (number := self._slots.item(slot)) and self._keys.items.item(number) != key:
            slot = (slot + 1) % len(self._slots)
        return slot, number
