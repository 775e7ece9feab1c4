"""Applies a domain's `abstraction` to one pattern, which gives the abstract space, its ranking and its move costs."""

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hsearch import ByPlaces, ByValues, Domain, InputError, Packing, Piece
from hsearch.jit import Kernel
from hsearch.jit.contracts import wrong_return
from hsearch.jit.intrinsics import at
from hsearch.model.types import Key, State
from hsearch_heuristics.generic.patterns.ranks import ArrangementData, Arrangements, Ranking, mixed_radix

MAX_VALUES = 1 << 16  # of a state's numbers, since some arrays have an entry for each place and value

Labels = NDArray[np.int64]  # by abstract place and value: the abstract value
RankingData = tuple[object, ...]  # an `ArrangementData`, a `hashed.Listing`, or empty

_Marks = NDArray[np.uint8]  # 1 or 0, by place, or by place and value
_Payers = tuple[_Marks, _Marks, NDArray[np.int64]]  # the paying pieces, the blanks, and each move's first changed place
SharingData = _Payers | _Marks | tuple[()]


class Projection(ABC):
    """The map from a domain's states to the abstract states of one pattern.

    In a sum of patterns, `paying` are the pieces whose moves this one pays for. With None it pays for every move in
    full.
    """

    abstract: Domain  # whose rules move the abstract states
    sources: Sequence[int]  # the place that each abstract place is read from
    dense: bool  # whether a formula ranks the abstract states; if not, they are hashed
    takes_any_values = False  # whether the domain says that every combination of values has an entry
    parts = 1  # how many parts the cost of a move is divided into
    most_changed: int  # the most places that one move changes
    same_moves: bool  # whether a concrete move and the abstract move that follows it have the same number

    def __init__(self, domain: Domain, paying: Collection[int] | None) -> None:
        self.domain, self.paying = domain, paying

    @abstractmethod
    def labels(self, target: State) -> Labels:
        """The abstract value of each value in each place."""

    @abstractmethod
    def size(self, target: State) -> int:
        """The number of entries in the table. For a hashed one it is an upper bound, or 0 if none is known."""

    @abstractmethod
    def ranking(self, concrete: bool) -> Ranking:
        """The dense ranking, for concrete states if `concrete`, and otherwise for abstract ones."""

    def ranking_data(self, target: State) -> RankingData:
        return ()

    @abstractmethod
    def sharing(self) -> Kernel:
        """The kernel `share(data, key, move, child)`, which gives how many parts of a move's cost this pattern pays."""

    @abstractmethod
    def sharing_data(self, first_changed: NDArray[np.int64]) -> SharingData:
        """The data for that kernel. `first_changed` has the first place that each move changes."""

    def abstracting(self, concrete: bool) -> Kernel:
        """The kernel `abstract(labels, key)`, which gives the key of the abstract state.

        If `concrete`, it takes a concrete state. Otherwise it takes the result of an abstract move, which may hold
        values that the pattern does not keep, and relabels those.
        """
        packing = (self.domain if concrete else self.abstract).packing
        sources = np.array(self.sources if concrete else range(packing.length))
        get, put = packing.accessors()[0], self.abstract.packing.accessors()[1]
        zeros, length = (0,) * self.abstract.packing.words, len(sources)

        def abstract(labels: Labels, key: Key) -> Key:
            result = zeros
            for place in range(length):
                result = put(result, place, at(labels, place * labels.shape[1] + get(key, at(sources, place))))
            return result

        return abstract

    @property
    def has_goal_test(self) -> bool:
        """Whether the abstract domain has a goal test of its own, which can be applied to every entry."""
        return self.abstract is not self.domain and self.abstract.has_goal_test and self.dense

    def abstract_key(self, state: State) -> Key:
        values = self.labels(state)[range(len(self.sources)), [state[place] for place in self.sources]]
        return self.abstract.packing.pack(values.tolist())

    def _unchanged(self) -> Labels:
        """The labels that map every value to itself."""
        return np.tile(np.arange(1 << self.domain.packing.bits), (len(self.sources), 1))


def projection_of(domain: Domain, named: Sequence[int], paying: Collection[int] | None) -> Projection:
    """The projection that keeps the `named` pieces, of the kind that the domain's `abstraction` asks for."""
    if domain.packing.length < 2 and not domain.states_abstraction:
        raise InputError(f"a pattern keeps some pieces of a state, but a state of {domain} is one number")
    if domain.packing.values > MAX_VALUES:
        raise InputError(f"patterns take states of up to {MAX_VALUES:,} values, not {domain.packing.values:,}")
    how = domain.abstraction()
    if isinstance(how, ByValues):
        return OfValues(domain, how, named, paying)
    if isinstance(how, ByPlaces):
        return OfPlaces(domain, how, named, paying)
    raise wrong_return(domain.abstraction, "hsearch.ByValues or hsearch.ByPlaces", how)


class OfValues(Projection):
    """The projection for `ByValues`: it keeps the named pieces, and replaces the others by a stand-in.

    In a sum, a move is paid for by the piece in one place: the place that a blank moves to, or else the first place
    that the move changes. All patterns agree on that place, so no move is paid for twice.
    """

    same_moves = True

    def __init__(self, domain: Domain, how: ByValues, named: Sequence[int], paying: Collection[int] | None) -> None:
        super().__init__(domain, paying)
        packing, pieces = domain.packing, _pieces(how, domain.packing)
        _check_named([*named, *how.always], pieces, domain)
        self.abstract, self.sources, self.most_changed = domain, range(packing.length), packing.length
        self._kept = {number: pieces[number] for number in sorted({*named, *how.always})}
        self._others = [piece for number, piece in pieces.items() if number not in self._kept]
        self._blanks, self._tests_goal = how.always, how.tests_goal
        self._arrangements = Arrangements(packing, list(self._kept.values()))
        self._distinct = packing.values >= packing.length if how.dense is None else how.dense
        self.dense = self._distinct and self._arrangements.fits_a_word

    @property
    def has_goal_test(self) -> bool:
        return self._tests_goal and self.dense and self.domain.states_abstraction

    def labels(self, target: State) -> Labels:
        labels = self._unchanged()
        for places, stand_in in self._stand_ins(target).items():
            values = [value for piece in self._others if piece.places == places for value in piece.values]
            labels[np.ix_(places, values)] = stand_in
        return labels

    def size(self, target: State) -> int:
        size, taken = 1, Counter[Sequence[int]]()
        for number, piece in self._kept.items():
            copies, places = _copies(piece, target), piece.places or ()
            if self._distinct and copies != 1:
                hint = "; where pieces repeat, the abstraction is ByValues(dense=False)" * (copies > 1)
                raise InputError(f"a pattern keeps the piece {number}, but the goal has {copies or 'none'} of it{hint}")
            size *= math.comb(len(places) - taken[places], copies) * len(piece.values) ** copies
            taken[places] += copies
        return size

    def ranking(self, concrete: bool) -> Ranking:
        return self._arrangements.ranking()

    def ranking_data(self, target: State) -> ArrangementData:
        background = np.array(target)
        for piece in self._kept.values():
            background[list(piece.places or ())] = piece.values[0]  # a filler, which `unrank` or a stand-in overwrites
        for places, stand_in in self._stand_ins(target).items():
            background[list(places)] = stand_in
        return self._arrangements.data(self.domain.packing.pack(background.tolist()))

    def sharing(self) -> Kernel:
        get, length, has_blank = self.domain.packing.accessors()[0], len(self.sources), bool(self._blanks)

        def share(data: _Payers, key: Key, move: int, child: Key) -> int:
            pays, is_blank, first_changed = data
            payer, row = at(first_changed, move), pays.shape[1]
            for place in range(length if has_blank else 0):
                if at(is_blank, place * row + get(child, place)) > at(is_blank, place * row + get(key, place)):
                    payer = place
                    break
            return at(pays, payer * row + get(key, payer))

        return share

    def sharing_data(self, first_changed: NDArray[np.int64]) -> _Payers:
        return self._marks({*(self.paying or ())} - {*self._blanks}), self._marks(self._blanks), first_changed

    def _marks(self, numbers: Collection[int]) -> _Marks:
        marks = np.zeros(self._unchanged().shape, np.uint8)
        for piece in map(self._kept.__getitem__, numbers):
            marks[np.ix_(piece.places or (), piece.values)] = 1
        return marks

    def _stand_ins(self, target: State) -> dict[Any, int]:
        """For each set of places, the value that replaces the pieces there which the pattern does not keep."""
        present = [piece for piece in self._others if _copies(piece, target)]
        return {piece.places: piece.values[0] for piece in reversed(present)}


class OfPlaces(Projection):
    """The projection for `ByPlaces`: it keeps the values at the named places, and drops or zeroes the rest.

    In a sum, the cost of a move is split evenly among the places that it may change.
    """

    same_moves = False

    def __init__(self, domain: Domain, how: ByPlaces, named: Sequence[int], paying: Collection[int] | None) -> None:
        _check_named(named, range(domain.packing.length), domain)
        self._kept, self.dense = tuple(sorted(named)), how.dense
        self.takes_any_values = how.dense
        self.most_changed = how.moved or domain.packing.length
        in_full = paying is None or (self.most_changed == 1 and len(paying) == len(named))
        super().__init__(domain, None if in_full else paying)
        self.parts = 1 if in_full else self.most_changed
        self.abstract = how.smaller(self._kept) if how.smaller else domain
        self.sources = self._kept if how.smaller else range(domain.packing.length)
        wanted = Packing(len(self.sources), domain.packing.values)
        if not isinstance(self.abstract, Domain) or self.abstract.packing != wanted:
            raise InputError(f"smaller must give a domain with {wanted}")

    def labels(self, target: State) -> Labels:
        return self._unchanged() * np.isin(self.sources, self._kept)[:, None]

    def size(self, target: State) -> int:
        return self.domain.packing.values ** len(self._kept) if self.dense else 0

    def ranking(self, concrete: bool) -> Ranking:
        if concrete:
            return mixed_radix(self.domain.packing, self._kept)
        return mixed_radix(self.abstract.packing, [self.sources.index(place) for place in self._kept])

    def sharing(self) -> Kernel:
        get, length = self.abstract.packing.accessors()[0], len(self.sources)

        def share(pays: _Marks, key: Key, move: int, child: Key) -> int:
            changed = 0
            for place in range(length):
                changed += at(pays, place) * (get(key, place) != get(child, place))
            return changed

        return share

    def sharing_data(self, first_changed: NDArray[np.int64]) -> _Marks:
        return np.isin(self.sources, list(self.paying or ())).astype(np.uint8)


def _pieces(how: ByValues, packing: Packing) -> dict[int, Piece]:
    """The domain's pieces by number, each with its values and places spelled out."""
    given = range(packing.values) if how.pieces is None else how.pieces
    pieces = given if isinstance(given, Mapping) else {value: Piece([value]) for value in given}
    anywhere = tuple(range(packing.length))
    return {
        number: Piece(tuple(values), anywhere if places is None else tuple(places))
        for number, (values, places) in pieces.items()
    }


def _copies(piece: Piece, state: State) -> int:
    return sum(state[place] in piece.values for place in piece.places or ())


def _check_named(named: Sequence[int], known: Collection[int], domain: Domain) -> None:
    for number in named:
        if number not in known:
            raise InputError(f"a pattern names {number}, but the pieces of {domain} are {min(known)} to {max(known)}")
