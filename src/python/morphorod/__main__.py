"""`python -m morphorod plot`, which `morphorod plot` calls."""

import argparse
import json
import sys
from contextlib import ExitStack
from pathlib import Path
from typing import NoReturn, Sequence

from . import figures
from .errors import InputError
from .family import Family
from .results import load

EXAMPLES = """examples:
  morphorod plot branch.h5 -o diagram.pdf
  morphorod plot low-xi.h5 high-xi.h5 threshold.h5 --at eta=0.9 -o map.png
  morphorod plot cycle.h5 -o beat.gif"""


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see `morphorod plot --help`")


def parameter_value(text: str) -> tuple[str, float]:
    name, _, value = text.lower().replace("\u2212", "-").partition("=")
    try:
        return name.strip().replace("-", "_"), float(value)
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"'{text}' is not a parameter with a number, such as eta=0.9"
        ) from None


def resolution(text: str) -> int:
    if not text.isdecimal() or not 20 <= int(text) <= 1200:
        raise argparse.ArgumentTypeError(
            f"'{text}' is not a whole number from 20 to 1200")
    return int(text)


def make_parser() -> Parser:
    kinds = "".join(f"  {name:12} {kind.summary}\n"
                    for name, kind in figures.KINDS.items())
    parser = Parser(
        prog="morphorod plot", description="Draws the figure of a result.",
        epilog=f"figures:\n{kinds}\n{EXAMPLES}", allow_abbrev=False,
        formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE.h5",
        help="a result; further ones are joined to it or laid over it")
    add("-o", "--output", type=Path, metavar="OUT",
        help="a .png, .pdf, .svg or .gif file; FILE.png in the current "
             "folder by default")
    add("--figure", type=str.lower, choices=figures.KINDS, metavar="NAME",
        help="one of the figures below, in place of the result's own")
    add("--x", metavar="PARAMETER",
        help="the parameter on the horizontal axis")
    add("--y", metavar="NAME[,NAME]",
        help="the parameter, or the measures, on the vertical axis")
    add("--colour", "--color", metavar="NAME",
        help="the measure that colours a plane of cycles or simulations")
    add("--at", type=parameter_value, action="append", default=[],
        metavar="PARAMETER=VALUE", help="keep only these points; repeatable")
    add("--orbit", metavar="NAME", help="the orbit, run or state to draw")
    add("--title", metavar="TEXT", help="in place of the parameters")
    add("--dpi", type=resolution, help="200 by default, 80 for an animation")
    add("--force", action="store_true", help="replace an existing picture")
    add("--json", action="store_true", help="report as one JSON object")
    return parser


def check_output(output: Path, force: bool) -> None:
    if output.suffix.lower() not in figures.FORMATS:
        raise InputError(f"the name {output} must end in one of "
                         + ", ".join(figures.FORMATS))
    if not output.parent.is_dir():
        raise InputError(f"the folder {output.parent} does not exist")
    if output.is_dir():
        raise InputError(f"{output} is a folder")
    if output.exists() and not force:
        raise InputError(f"{output} exists; add --force to replace it")


def default_output(options: argparse.Namespace) -> Path:
    ending = {None: ".png", "animation": ".gif"}.get(
        options.figure, f"-{options.figure}.png")
    return Path(Path(options.files[0]).stem + ending)


def spelled(word: str, family: Family) -> str:
    """A column's name, from any case and from an option's spelling."""
    if word.removesuffix("_min").removesuffix("_max") in family.observables:
        return word
    return word.lower().replace("-", "_")


def plot(options: argparse.Namespace) -> None:
    output = options.output or default_output(options)
    animated = output.suffix.lower() == ".gif"
    if options.figure and animated != (options.figure == "animation"):
        raise InputError("the figure 'animation', and no other, is a .gif")
    with ExitStack() as stack:
        results = [stack.enter_context(load(file)) for file in options.files]
        check_output(output, options.force)
        family = results[0].family
        choice = figures.Choice(
            x=options.x and spelled(options.x, family),
            y=[spelled(word, family) for word in options.y.split(",")]
            if options.y else (),
            at=dict(options.at), orbit=options.orbit, title=options.title,
            colour=options.colour and spelled(options.colour, family))
        name = figures.write(output, results, choice, options.dpi,
                             "animation" if animated else options.figure)
    if options.json:
        print(json.dumps({"command": "plot", "status": "complete",
                          "figure": name, "output": str(output)}))
    else:
        print(f"Wrote {figures.printable(str(output))}: {name}")


def main(words: Sequence[str]) -> int:
    """Returns the exit status."""
    try:
        if not words or words[0] != "plot":
            raise InputError("usage: python -m morphorod plot FILE.h5")
        plot(make_parser().parse_intermixed_args(words[1:]))
        return 0
    except (InputError, OSError) as error:
        bad_input = isinstance(error, InputError)
        print(f"morphorod: error: {error}", file=sys.stderr)
        if "--json" in words:
            print(json.dumps({"status": "bad_input" if bad_input else "failed",
                              "error": str(error)}))
        return 2 if bad_input else 1
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
