"""The compiled flip, which works on 64-bit words of the key rather than on single pancakes.

It has no loop and no comparison, which lets the compiler delay it until a search has decided to keep the child. The
loops over the words are unrolled here, by chaining a closure for each word.
"""

import numpy as np

from hsearch import Packing
from hsearch.jit import Kernel
from hsearch.jit.intrinsics import at, item, shift_right, split, with_item
from hsearch.model.types import Key


def flipper(packing: Packing) -> Kernel:
    """Returns the kernel `flip(stack, count)`, which reverses the first `count` fields."""
    bits, per_word, words = packing.bits, packing.per_word, packing.words
    mirror, pick = _mirror(bits, per_word), _picker(words)
    above = np.array([packing.pack([(1 << bits) - 1] * count) for count in range(packing.length + 1)], np.int64)

    def word_of(stack: Key, count: int, word: int) -> int:
        full, part = split(count, per_word)
        # Take the word's worth of fields that ends `word` words above the spatula. They may straddle two words.
        upper, lower = pick(stack, full - word - 1), pick(stack, full - word)
        window = shift_right(upper, part * bits) | lower << 1 << ((per_word - part) * bits - 1 & 63)
        flipped = at(above, count * words + word)
        return mirror(window) & flipped | item(stack, word) & ~flipped

    def up_to(word: int) -> Kernel:
        before = up_to(word - 1) if word else _unchanged

        def flip(stack: Key, count: int) -> Key:
            return with_item(before(stack, count), word, word_of(stack, count, word))

        return flip

    return up_to(words - 1)


def _picker(words: int) -> Kernel:
    """Returns the kernel `pick(stack, index)`, which gives a word of the key without a branch.

    The index may be from `-words` to `words`. Where the key has no such word, it gives 0.
    """
    masks = -(np.arange(3 * words) == 2 * words - 1).astype(np.int64)

    def up_to(word: int) -> Kernel:
        before = up_to(word - 1) if word else _nothing

        def pick(stack: Key, index: int) -> int:
            return before(stack, index) | item(stack, word) & at(masks, 2 * words - 1 + index - word)

        return pick

    return up_to(words - 1)


def _mirror(bits: int, fields: int, firsts: tuple[int, ...] = (0,)) -> Kernel:
    """Returns the kernel that reverses, within a word, each run of `fields` fields that starts at one of `firsts`.

    It swaps the halves of each run, and then reverses each half in the same way.
    """
    half, stride = fields // 2, (fields + 1) // 2
    lower_halves, shift = sum((1 << half * bits) - 1 << first * bits for first in firsts), stride * bits
    rest = _mirror(bits, half, (*firsts, *(first + stride for first in firsts))) if half > 1 else _itself

    def mirror(word: int) -> int:
        difference = (word >> shift ^ word) & lower_halves
        return rest(word ^ difference ^ difference << shift)

    return mirror


def _unchanged(stack: Key, count: int) -> Key:
    return stack


def _nothing(stack: Key, index: int) -> int:
    return 0


def _itself(word: int) -> int:
    return word
