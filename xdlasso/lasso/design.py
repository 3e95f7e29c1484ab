"""Regressors made ready for many Slasso fits: standardised once, with one Gram matrix for each fold."""

import threading
from dataclasses import dataclass

import numpy as np

from xdlasso._types import Flags, Floats, Ints
from xdlasso.lasso.kernel import padded

# Above this many numbers the folds' Gram matrices are not stored; the kernel forms the rows it needs.
_STORED_NUMBERS = 8_000_000
# Subtracting a block that holds all but this share of a column's square would cancel too many digits.
_CANCELLATION = 1e-6


def is_constant(values: Floats) -> Flags:
    """Which columns vary by no more than rounding error."""
    low, high = values.min(axis=0), values.max(axis=0)
    return np.asarray(high - low <= 1e-12 * np.maximum(np.abs(low), np.abs(high)))


def block_edges(rows: int, folds: int) -> Ints:
    """Where each block starts, and the last ends, when row i = 1…rows is in fold ⌈folds·i/rows⌉."""
    return np.arange(folds + 1) * rows // folds


@dataclass(frozen=True)
class Training:
    """The design's rows less one block, in the form that the kernel takes."""

    block: slice
    rows: int
    gram: Floats
    downdate: Floats
    mean: Floats  # of the design's standardised columns over these rows; zero without an intercept
    weight: Floats  # 1/sd of the same, and zero for a column that is constant here
    held_out: Floats  # the block, standardised on these rows, one padded row a column


class Design:
    """The columns of W, shared by every regression on the same rows. Safe to use from several threads.

    ``standard`` is W over its standard deviation (divisor m), centred only if there is an intercept.
    Constant columns are zero in it and never enter a fit.
    """

    def __init__(self, W: Floats, *, intercept: bool, folds: int = 10) -> None:
        self.rows, self.columns = W.shape
        self.intercept, self.fold_count = intercept, folds
        self.mean = W.mean(axis=0)
        standard = np.subtract(W, self.mean, order="C")
        self.sd = np.sqrt(np.einsum("ij,ij->j", standard, standard) / self.rows)
        doubtful = np.flatnonzero(self.sd <= 1e-9 * np.abs(self.mean))
        self.sd[doubtful[is_constant(W[:, doubtful])]] = 0.0
        self.inverse_sd = _reciprocal(self.sd)
        self.standard: Floats = np.multiply(standard if intercept else W, self.inverse_sd, out=standard)
        self._edges = block_edges(self.rows, folds)
        self._folds: list[Training] = []
        self._lock = threading.Lock()

        self._block_grams = None
        if folds * self.columns**2 <= _STORED_NUMBERS:
            self._block_grams = np.empty((folds, self.columns, self.columns))
            for gram, block in zip(self._block_grams, self._blocks(), strict=True):
                np.matmul(standard[block].T, standard[block], out=gram)
        gram = standard.T @ standard if self._block_grams is None else self._block_grams.sum(axis=0)
        self.whole = Training(
            block=slice(0, 0),
            rows=self.rows,
            gram=gram,
            downdate=np.zeros((0, padded(self.columns))),
            mean=np.zeros(self.columns),
            weight=(self.sd > 0).astype(float),
            held_out=np.zeros((0, 0)),
        )

    @staticmethod
    def numbers_held(rows: int, columns: int, folds: int) -> int:
        """Roughly how many numbers a design of this shape holds once its folds are made."""
        stored = folds * columns**2
        return 2 * rows * columns + columns**2 + (stored if stored <= _STORED_NUMBERS else rows * columns)

    @property
    def folds(self) -> list[Training]:
        with self._lock:
            if not self._folds:
                self._folds = self._make_folds()
            return self._folds

    def training_rows(self, training: Training) -> Floats:
        """The training rows themselves, standardised on their own."""
        return (np.delete(self.standard, training.block, axis=0) - training.mean) * training.weight

    def _blocks(self) -> list[slice]:
        return [slice(int(a), int(b)) for a, b in zip(self._edges, self._edges[1:], strict=False)]

    def _make_folds(self) -> list[Training]:
        standard, p, blocks = self.standard, self.columns, self._blocks()
        outside = np.ones((len(blocks), self.rows))
        for weights, block in zip(outside, blocks, strict=True):
            weights[block] = 0.0
        counts = outside.sum(axis=1, keepdims=True)
        means = outside @ standard / counts
        whole_squares = np.diagonal(self.whole.gram)
        if self._block_grams is None:
            inside = np.array([np.einsum("ij,ij->j", standard[b], standard[b]) for b in blocks])
        else:
            inside = np.diagonal(self._block_grams, axis1=1, axis2=2)
        squares = whole_squares - inside - counts * means**2
        doubtful = squares < _CANCELLATION * whole_squares
        centres = means if self.intercept else np.zeros_like(means)

        folds = []
        for number, block in enumerate(blocks):
            rows, size = int(counts[number, 0]), block.stop - block.start
            gram = None
            if doubtful[number].any():
                gram = self._mend_squares(block, np.flatnonzero(doubtful[number]), squares[number])
            if gram is not None:
                downdate = self.whole.downdate
            else:
                stored = self._block_grams is not None
                downdate = np.zeros((int(self.intercept) + (0 if stored else size), padded(p)))
                if self.intercept:
                    downdate[-1, :p] = np.sqrt(rows) * means[number]
                if self._block_grams is None:
                    gram, downdate[:size, :p] = self.whole.gram, standard[block]
                else:  # the block's own Gram matrix is not needed again
                    gram = np.subtract(
                        self.whole.gram, self._block_grams[number], out=self._block_grams[number]
                    )
            weight = _reciprocal(np.sqrt(squares[number] / rows))
            held_out = np.zeros((p, padded(size)))
            held_out[:, :size] = ((standard[block] - centres[number]) * weight).T
            folds.append(Training(block, rows, gram, downdate, centres[number], weight, held_out))
        return folds

    def _mend_squares(self, block: slice, doubtful: Ints, squares: Floats) -> Floats | None:
        """Recompute doubtful sums of squares from the rows, and the Gram matrix too if it is needed."""
        kept = np.delete(self.standard, block, axis=0)
        constant = is_constant(kept[:, doubtful])
        squares[doubtful] = np.where(constant, 0.0, len(kept) * kept[:, doubtful].var(axis=0))
        if constant.all():
            return None
        if self.intercept:
            kept -= kept.mean(axis=0)
        return kept.T @ kept


def _reciprocal(values: Floats) -> Floats:
    return np.divide(1.0, values, out=np.zeros_like(values), where=values > 0)
