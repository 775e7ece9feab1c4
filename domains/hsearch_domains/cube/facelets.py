"""Reads a cube from a scramble or from its colours, and writes it as Kociemba's facelet string."""

import re
from collections import Counter

from hsearch import InputError
from hsearch.model.types import State
from hsearch.support.errors import quote
from hsearch.support.text import narrow
from hsearch_domains.cube import notation
from hsearch_domains.cube.model import FACES, Model, opposite

_LEAST_LETTERS = 16  # a text with fewer letters than this is always read as a scramble


def write(model: Model, state: State) -> str:
    """Returns the face that each facelet's sticker belongs to, in the order URFDLB."""
    return "".join(FACES[sticker // model.area] for sticker in model.stickers(state))


def draw(model: Model, state: State) -> str:
    """Returns the cube unfolded, with U above F and D below it."""
    size, letters = model.size, write(model, state)

    def row_of(face: str, row: int) -> str:
        return letters[FACES.index(face) * model.area + row * size :][:size] if face in FACES else " " * size

    bands = (" U", "LFRB", " D")
    return "\n".join(" ".join(row_of(face, row) for face in band) for band in bands for row in range(size))


def read(model: Model, text: str) -> State:
    """Returns the state that a text describes, either as a scramble or as a colour for each facelet."""
    text = re.sub(r"^\s*\d+[.)]\s", "", narrow(text).partition("//")[0]).strip()  # as lists of scrambles have them
    words = re.sub(r'[,;"]', " ", text).split()
    letters = "".join(words)
    if re.fullmatch(r"[^\W_]+", letters) and len(letters) >= _LEAST_LETTERS:
        balanced = sorted(Counter(letters).values()) in ([4] * 6, [9] * 6)
        if letters.isdigit() or (letters.isalpha() and min(map(len, words)) > 1 and "w " not in text) or balanced:
            if len(words) == len(letters) and set(letters) == set(FACES):
                raise InputError("this could be a scramble or facelets; join facelets up, or write a turn as R1")
            if len(words) == len(letters) or not re.search(r"[A-Za-z]2\b", text):
                return _from_colours(model, letters.upper())
    if re.fullmatch(r"[^A-Zxyz]*[urfdlb][^A-Zxyz]*", text) and list(notation.turns(text)):
        raise InputError("faces are turned by capitals, as in R U'; for two layers at once, write Rw")
    return _from_colours(model, "".join(FACES[sticker // model.area] for sticker in notation.scrambled(model, text)))


def _from_colours(model: Model, colours: str) -> State:
    """Returns the state with these colours on its facelets.

    Any six characters will do, since each face's colour is worked out from the cube as it is held.
    """
    if len(colours) != 6 * model.area:
        other = {24: "; for those, use cube(size=2)", 54: "; for those, use cube(size=3)"}.get(len(colours), "")
        raise InputError(f"a cube of size {model.size} has {6 * model.area} facelets, not {len(colours):,}{other}")
    for colour, count in sorted(Counter(colours).items(), key=lambda item: item[1]):
        if count != model.area:
            raise InputError(f"each colour is on {model.area} facelets, but {quote(colour)} is on {count}")
    faces = _faces_by_centres(colours) if model.size == 3 else _faces_by_corner(model, colours)
    homes = {
        name[side:] + name[:side]: (name, stickers[side])
        for name, stickers in zip(model.names, model.places, strict=True)
        for side in range(len(name))
    }
    state, found = [], dict[str, str]()
    for place, facelets in zip(model.names, model.places, strict=True):
        shown, kind = "".join(colours[facelet] for facelet in facelets), "edge" if len(place) == 2 else "corner"
        if (home := homes.get("".join(map(faces.__getitem__, shown)))) is None:
            raise InputError(f"the {kind} at {place} shows {quote(shown)}, which no {kind} of this cube does")
        if found.setdefault(home[0], place) != place:
            raise InputError(f"the {kind} {quote(shown)} is both at {found[home[0]]} and at {place}")
        state.append(model.value_of[home[1]])
    return tuple(state)


def _faces_by_centres(colours: str) -> dict[str, str]:
    """Returns the face that each colour belongs to on a 3x3x3 cube, whose centres never move."""
    if len(faces := dict(zip(colours[4::9], FACES, strict=True))) < 6:
        raise InputError(f"the six centres must differ, but they are {quote(colours[4::9])}")
    return faces


def _faces_by_corner(model: Model, colours: str) -> dict[str, str]:
    """Returns the face that each colour belongs to on a 2x2x2 cube, which has no centres.

    The corner at DBL never moves, so it gives three faces. The colour opposite each of them is the one that shares no
    corner with it.
    """
    corners = [[colours[facelet] for facelet in facelets] for facelets in model.places]
    faces = dict(zip(corners[-1], model.names[-1], strict=True))
    for colour, face in list(faces.items()):
        meetings = Counter(other for corner in corners if colour in corner for other in corner)
        faces[min(sorted(set(colours)), key=meetings.__getitem__)] = opposite(face)
    if len(faces) < 6:
        raise InputError(f"the corner at DBL shows {quote(''.join(corners[-1]))}, which does not fit the other corners")
    return faces
