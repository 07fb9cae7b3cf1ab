"""The rod in space at a series of times."""

from dataclasses import dataclass, replace

import numpy as np

from .table import Array


@dataclass(frozen=True)
class Shapes:
    """F frames of S sections. Lengths are in rod lengths."""

    time: Array  # (F,)
    arclength: Array  # (S,)
    centreline: Array  # (F, S, 3)
    directors: Array  # (F, S, 3, 3); [f, s, i] is d_(i+1)
    kappa: Array  # (F, S, 2), the spontaneous curvature
    semi_axes: tuple[float, float]  # along d1 and d2

    @property
    def tip(self) -> Array:
        """The tip's path, (F, 3)."""
        return self.centreline[:, -1]

    @property
    def kappa_magnitude(self) -> Array:
        """The length of the spontaneous curvature vector, (F, S)."""
        return np.asarray(np.linalg.norm(self.kappa, axis=-1))

    def is_consistent(self) -> bool:
        size = (self.time.size, self.arclength.size)
        return (self.centreline.shape == (*size, 3)
                and self.directors.shape == (*size, 3, 3)
                and self.kappa.shape == (*size, 2))

    def frames(self, which: Array) -> "Shapes":
        """The frames that a mask or an array of indices picks."""
        return replace(self, time=self.time[which], kappa=self.kappa[which],
                       centreline=self.centreline[which],
                       directors=self.directors[which])

    def repeated(self, count: int) -> "Shapes":
        """So many periods, if the last frame is the first one moved."""
        first, last = (line - line.mean(axis=0)
                       for line in self.centreline[[0, -1]])
        # Kabsch's rotation that fits best, for row vectors.
        left, _, right = np.linalg.svd(first.T @ last)
        turn = left * [1, 1, np.linalg.det(left @ right)] @ right
        shift = (self.centreline[-1] - self.centreline[0] @ turn).mean(axis=0)
        lines, directors = [self.centreline[:-1]], [self.directors[:-1]]
        for _ in range(count):
            lines.append(lines[-1] @ turn + shift)
            directors.append(directors[-1] @ turn)
        frames = count * (self.time.size - 1) + 1
        return replace(
            self, time=np.linspace(0, count * np.ptp(self.time), frames),
            centreline=np.concatenate(lines)[:frames],
            directors=np.concatenate(directors)[:frames],
            kappa=np.concatenate([self.kappa[:-1]] * (count + 1))[:frames])

    def surface(self, frame: int, around: int = 16) -> Array:
        """A closed ellipse around each section, (S, around + 1, 3)."""
        angle = np.linspace(0, 2 * np.pi, around + 1)
        ellipse = np.stack([np.cos(angle), np.sin(angle)], 1) * self.semi_axes
        offsets = ellipse @ self.directors[frame, :, :2]
        return np.asarray(self.centreline[frame, :, np.newaxis] + offsets)
