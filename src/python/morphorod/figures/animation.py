"""The moving rod as a GIF."""

import io
from typing import Sequence

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from ..results import Result
from . import rod
from .choice import Choice

MOST_FRAMES = 120
MILLISECONDS_PER_FRAME = 50


def gif(results: Sequence[Result], choice: Choice, dpi: int) -> bytes:
    """Each panel goes once through its frames in one loop of the film."""
    figure, scenes = rod.stage(results, choice)
    figure.set_dpi(dpi)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    background = canvas.copy_from_bbox(figure.bbox)
    # The last frame of a period repeats the first.
    steps = [max(len(scene.shapes.time) - 1, 1) for scene, _ in scenes]
    count = min(max(steps), MOST_FRAMES)
    images = []
    for index in range(count):
        canvas.restore_region(background)
        for (scene, colours), length in zip(scenes, steps):
            for artist in scene.show(index * length // count, colours):
                artist.do_3d_projection()
                scene.axes.draw_artist(artist)
        images.append(
            Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB"))
    # One palette for all frames keeps still parts from flickering.
    palette = images[0].quantize()
    frames = [image.quantize(palette=palette, dither=Image.NONE)
              for image in images]
    content = io.BytesIO()
    frames[0].save(content, "GIF", save_all=True, append_images=frames[1:],
                   duration=MILLISECONDS_PER_FRAME, loop=0)
    return content.getvalue()
